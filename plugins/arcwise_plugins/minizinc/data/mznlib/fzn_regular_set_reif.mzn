% For a solver with its own `regular`, the standard file forbids letters outside the alphabet even
% where b is false. Here they are clamped to a column on either side, which leads to the dead state.
predicate fzn_regular_set_reif(
  array[int] of var int: xs,
  int: Q,
  set of int: S,
  array[int, int] of int: d,
  int: q0,
  set of int: F,
  var bool: b
) =
  let {
    int: below = min(S) - 1;
    int: above = max(S) + 1;
    array[int, int] of int: next = array2d(0..Q, below..above, [
      if q > 0 /\ letter in S then d[q, letter] else 0 endif | q in 0..Q, letter in below..above
    ]);
    array[int] of var int: word = [min(max(letter, below), above) | letter in xs];
    array[0..length(xs)] of var 0..Q: state;
  } in
    state[0] = q0
    /\ forall(i in 1..length(xs))(state[i] = next[state[i - 1], word[i]])
    /\ (b <-> state[length(xs)] in F);

% The standard file that this one replaces defines the older name too.
predicate fzn_regular_reif(
  array[int] of var int: xs,
  int: Q,
  set of int: S,
  array[int, int] of int: d,
  int: q0,
  set of int: F,
  var bool: b
) =
  fzn_regular_set_reif(xs, Q, S, d, q0, F, b);
