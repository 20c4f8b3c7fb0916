include "arcwise_predicates.mzn";

predicate fzn_diffn_nonstrict_k(
  array[int, int] of var int: box_posn,
  array[int, int] of var int: box_size
) =
  arcwise_diffn_k(array1d(box_posn), array1d(box_size), card(index_set_2of2(box_posn)), false);
