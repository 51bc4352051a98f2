var a: [int]int;

procedure Reverse(n: int)
  requires n >= 0;
  modifies a;
  ensures (forall k: int :: 0 <= k && k < n ==> a[k] == old(a)[n - 1 - k]);
{
  var lo, hi, t: int;
  lo, hi := 0, n - 1;
  while (lo < hi)
    invariant 0 <= lo && lo <= hi + 1 && lo + hi == n - 1;
    invariant (forall k: int :: 0 <= k && k < n ==> a[k] == (if lo <= k && k <= hi then old(a)[k] else old(a)[n - 1 - k]));
  {
    assert 0 <= lo && hi < n;
    t := a[lo]; a[lo] := a[hi]; a[hi] := t;
    lo, hi := lo + 1, hi - 1;
  }
}
