<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="ranged.mps"
   objectiveValue="-23"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="0"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="0"
   maxDualResidual="0"
   maxX="7"
   maxPi="1"
   maxSlack="2"
   maxRedCost="0"
   kappa="1"/>
 <linearConstraints>
  <constraint name="upg" index="0" status="UL" slack="2" dual="-1"/>
  <constraint name="log" index="1" status="LL" slack="0" dual="1"/>
  <constraint name="upl" index="2" status="UL" slack="0" dual="-1"/>
  <constraint name="lol" index="3" status="LL" slack="-2" dual="1"/>
  <constraint name="upe" index="4" status="UL" slack="2" dual="-1"/>
  <constraint name="loe" index="5" status="LL" slack="0" dual="1"/>
  <constraint name="one" index="6" status="LL" slack="0" dual="-1"/>
 </linearConstraints>
 <variables>
  <variable name="a" index="0" status="BS" value="3" reducedCost="0"/>
  <variable name="b" index="1" status="BS" value="1" reducedCost="0"/>
  <variable name="c" index="2" status="BS" value="5" reducedCost="0"/>
  <variable name="d" index="3" status="BS" value="3" reducedCost="0"/>
  <variable name="h" index="4" status="BS" value="3" reducedCost="0"/>
  <variable name="f" index="5" status="BS" value="1" reducedCost="0"/>
  <variable name="g" index="6" status="BS" value="7" reducedCost="0"/>
 </variables>
</CPLEXSolution>
