<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="unnamed.lp"
   objectiveValue="0.59999999999999998"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="2"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="1.3877787807814457e-16"
   maxDualResidual="2.7755575615628914e-17"
   maxX="0.40000000000000002"
   maxPi="0.40000000000000002"
   maxSlack="4.2000000000000002"
   maxRedCost="0"
   kappa="7.4999999999999991"/>
 <linearConstraints>
  <constraint name="c1" index="0" status="LL" slack="0" dual="0.40000000000000002"/>
  <constraint name="nm" index="1" status="BS" slack="4.2000000000000002" dual="0"/>
  <constraint name="c3" index="2" status="LL" slack="0" dual="0.19999999999999998"/>
 </linearConstraints>
 <variables>
  <variable name="x" index="0" status="BS" value="0.19999999999999998" reducedCost="0"/>
  <variable name="y" index="1" status="BS" value="0.40000000000000002" reducedCost="0"/>
 </variables>
</CPLEXSolution>
