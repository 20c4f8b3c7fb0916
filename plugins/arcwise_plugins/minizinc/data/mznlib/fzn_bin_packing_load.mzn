include "arcwise_predicates.mzn";

predicate fzn_bin_packing_load(
  array[int] of var int: load,
  array[int] of var int: bin,
  array[int] of int: w
) =
  arcwise_bin_packing_load(load, bin, w, arcwise_first(index_set(load)));
