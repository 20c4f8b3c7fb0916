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

% From MiniZinc 2.8.1 a predicate with no body takes only flat arrays, so these go row by row.

predicate arcwise_table_int(array[int] of var int: xs, array[int] of int: tuples);
predicate arcwise_table_bool(array[int] of var bool: xs, array[int] of bool: tuples);
predicate arcwise_regular(
  array[int] of var int: xs,
  int: Q,
  int: S,
  array[int] of int: d,
  int: q0,
  set of int: F
);
predicate arcwise_regular_set(
  array[int] of var int: xs,
  int: Q,
  set of int: S,
  array[int] of int: d,
  int: q0,
  set of int: F
);
predicate arcwise_regular_nfa(
  array[int] of var int: xs,
  int: Q,
  int: S,
  array[int] of set of int: d,
  int: q0,
  set of int: F
);

function int: arcwise_first(set of int: indexes) =
  if card(indexes) = 0 then 1 else min(indexes) endif;
