include "arcwise_predicates.mzn";

predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: tuples) =
  arcwise_table_bool(xs, array1d(tuples));
