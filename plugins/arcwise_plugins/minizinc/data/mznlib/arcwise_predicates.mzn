% FlatZinc numbers every array from 1, so these take the first index or the width as well.

predicate arcwise_circuit(array[int] of var int: x, int: first);
predicate arcwise_subcircuit(array[int] of var int: x, int: first);
predicate arcwise_inverse(
  array[int] of var int: f,
  int: f_first,
  array[int] of var int: g,
  int: g_first
);
predicate arcwise_diffn_k(
  array[int] of var int: origins,
  array[int] of var int: sizes,
  int: dimensions,
  bool: strict
);
predicate arcwise_bin_packing_load(
  array[int] of var int: load,
  array[int] of var int: bin,
  array[int] of int: w,
  int: first
);
predicate arcwise_bin_packing_capa(
  array[int] of int: c,
  array[int] of var int: bin,
  array[int] of int: w,
  int: first
);

function int: arcwise_first(set of int: indexes) =
  if card(indexes) = 0 then 1 else min(indexes) endif;
