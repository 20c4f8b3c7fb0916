<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" size="[4]"> 0..3 </array>
    <array id="m" size="[2][2]"> 0 1 </array>
    <var id="s" type="symbolic"> up down </var>
  </variables>
  <constraints>
    <allDifferent> <list> x[] </list> <except> 0 </except> </allDifferent>
    <circuit> <list> x[] </list> <size> 4 </size> </circuit>
    <sum> <list> x[0..2] </list> <coeffs> 1x2 x[3] </coeffs> <condition> (in,1..20) </condition> </sum>
    <count> <list> x[] </list> <values> 1 2 </values> <condition> (notin,{0,4}) </condition> </count>
    <nValues> <list> x[] </list> <condition> (gt,x[0]) </condition> </nValues>
    <cardinality> <list> m[][] </list> <values closed="true"> 0 1 </values> <occurs> 1..3 0..4 </occurs> </cardinality>
    <maximum> <list startIndex="0"> m[0][] </list> <index rank="last"> m[1][1] </index> </maximum>
    <element> <matrix> (0,1)(1,1) </matrix> <index> m[0][] </index> <value> m[1][1] </value> </element>
    <element> <list> x[] </list> <index rank="first"> m[0][0] </index> <condition> (ge,0) </condition> </element>
    <ordered> <list> m[0][] x[1] </list> <lengths> -1 -1 </lengths> <operator> le </operator> </ordered>
    <lex> <matrix> m[][] </matrix> <operator> le </operator> </lex>
    <noOverlap> <origins> (x[0],m[0][0])(x[1],m[0][1]) </origins> <lengths> (1,1)(1,1) </lengths> </noOverlap>
    <cumulative> <origins> x[] </origins> <lengths> 1x4 </lengths> <heights> m[][] </heights> <condition> (lt,2) </condition> </cumulative>
    <binPacking> <list> x[] </list> <sizes> 1 2 3 4 </sizes> <condition> (le,4) </condition> </binPacking>
    <knapsack> <list> m[0][] </list> <weights> 2 3 </weights> <condition> (le,4) </condition> <profits> 1 1 </profits> <condition> (ge,0) </condition> </knapsack>
    <regular> <list> m[0][] </list> <transitions> (a,0,a)(a,1,b)(b,0,a) </transitions> <start> a </start> <final> a b </final> </regular>
    <group> <clause> %... </clause> <args> not(m[0][0]) m[1][] </args> </group>
    <instantiation> <list> s </list> <values> up </values> </instantiation>
  </constraints>
  <objectives>
    <maximize type="sum"> <list> x[0] m[1][] </list> <coeffs> 2 1 -1 </coeffs> </maximize>
  </objectives>
</instance>
