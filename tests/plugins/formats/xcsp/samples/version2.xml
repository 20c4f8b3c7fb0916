<instance>
  <presentation name="sample" format="XCSP 2.1" type="CSP"/>
  <domains nbDomains="1">
    <domain name="D" nbValues="4">0 1..3</domain>
  </domains>
  <variables nbVariables="4">
    <variable name="a" domain="D"/>
    <variable name="b" domain="D"/>
    <variable name="c" domain="D"/>
    <variable name="d.1" domain="D"/>
  </variables>
  <relations nbRelations="1">
    <relation name="R" arity="2" nbTuples="2" semantics="conflicts">0 1|3 2</relation>
  </relations>
  <predicates nbPredicates="1">
    <predicate name="P">
      <parameters>int X int Y int K</parameters>
      <expression><functional>and(true,ne(add(X,Y),K))</functional></expression>
    </predicate>
  </predicates>
  <constraints nbConstraints="6">
    <constraint name="C0" arity="2" scope="a b" reference="R"/>
    <constraint name="C1" arity="2" scope="b c" reference="P">
      <parameters>b c 5</parameters>
    </constraint>
    <constraint name="C2" arity="2" scope="a b" reference="global:allDifferent"/>
    <constraint name="C3" arity="2" scope="a c" reference="global:weightedSum">
      <parameters>[{2 a} {-1 c}] <le/> 3</parameters>
    </constraint>
    <constraint name="C4" arity="4" scope="a b c d.1" reference="global:element">
      <parameters>d.1 [a b 2] c</parameters>
    </constraint>
    <constraint name="C5" arity="2" scope="a b" reference="global:cumulative">
      <parameters>[{a 2 <nil/> 1} {b 1 <nil/> 1}] 1</parameters>
    </constraint>
  </constraints>
</instance>
