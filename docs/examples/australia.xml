<!-- Colour the states and territories of Australia so that neighbours differ. -->
<instance format="XCSP3" type="CSP">
  <variables>
    <var id="WA" type="symbolic"> red green blue </var>
    <var id="NT" as="WA"/>
    <var id="SA" as="WA"/>
    <var id="Q" as="WA"/>
    <var id="NSW" as="WA"/>
    <var id="V" as="WA"/>
    <var id="T" as="WA"/>
  </variables>
  <constraints>
    <group id="border">
      <intension> ne(%0,%1) </intension>
      <args> WA NT </args>
      <args> WA SA </args>
      <args> NT SA </args>
      <args> NT Q </args>
      <args> SA Q </args>
      <args> SA NSW </args>
      <args> SA V </args>
      <args> Q NSW </args>
      <args> NSW V </args>
    </group>
  </constraints>
</instance>
