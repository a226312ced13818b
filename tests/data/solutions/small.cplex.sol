<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="small.lp"
   objectiveValue="4.0476190476190474"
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
   maxPrimalResidual="1.6653345369377348e-15"
   maxDualResidual="0"
   maxX="4.3333233333333325"
   maxPi="0.33333333333333331"
   maxSlack="47.38095238095238"
   maxRedCost="1.6666666666666667"
   kappa="9.6190476190476186"/>
 <linearConstraints>
  <constraint name="cap" index="0" status="LL" slack="0" dual="0.33333333333333331"/>
  <constraint name="need" index="1" status="LL" slack="0" dual="-0.14285714285714285"/>
  <constraint name="loose" index="2" status="BS" slack="47.38095238095238" dual="-0"/>
  <constraint name="a_rather_long_row_name" index="3" status="LL" slack="0" dual="-0"/>
 </linearConstraints>
 <variables>
  <variable name="x" index="0" status="BS" value="2.333333333333333" reducedCost="0"/>
  <variable name="y" index="1" status="BS" value="0.2857142857142857" reducedCost="0"/>
  <variable name="u" index="2" status="UL" value="1" reducedCost="1.6666666666666667"/>
  <variable name="w" index="3" status="LL" value="0" reducedCost="-1.3333333333333333"/>
  <variable name="f" index="4" status="BS" value="-4.3333233333333325" reducedCost="0"/>
  <variable name="a_rather_long_column_name" index="5" status="LL" value="2" reducedCost="0"/>
 </variables>
</CPLEXSolution>
