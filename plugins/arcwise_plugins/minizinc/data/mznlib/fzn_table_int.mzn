include "arcwise_predicates.mzn";

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  arcwise_table_int(xs, array1d(tuples));
