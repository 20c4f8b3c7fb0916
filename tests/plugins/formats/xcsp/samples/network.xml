<?xml version="1.0" encoding="UTF-8"?>
<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[2][2]" note="café">
      <domain for="x[0][]"> 0..2 </domain>
      <domain for="x[1][0]"> -1 1..2 </domain>
    </array>
    <var id="y"> 0..2 </var>
    <var id="z" as="y"/>
    <var id="colour" type="symbolic"> red green </var>
  </variables>
  <constraints>
    <extension id="first">
      <list> x[0][] </list>
      <supports id="pairs"> (0,1)(1,*)(2,0) </supports>
    </extension>
    <block class="rules">
      <group>
        <intension> ne(add(%0,%1),%2) </intension>
        <args> x[0][0] y 3 </args>
        <args> x[1][0] z mul(y,2) </args>
      </group>
      <slide circular="true">
        <list> y z x[0][1] </list>
        <extension>
          <list> %0 %1 </list>
          <conflicts> (2,2) </conflicts>
        </extension>
      </slide>
    </block>
    <extension>
      <list> y z </list>
      <supports as="pairs"/>
    </extension>
    <extension>
      <list> x[1][0] </list>
      <conflicts> 2..5 </conflicts>
    </extension>
    <intension> imp(eq(colour,red),in(y,set(0,2))) </intension>
  </constraints>
</instance>
