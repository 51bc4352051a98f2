function Sum(a: seq<int>, n: int): int
  requires 0 <= n <= |a|
  decreases n
{
  if n == 0 then 0 else Sum(a, n - 1) + a[n - 1]
}

method Total(a: seq<int>) returns (negative: bool, k: int, s: int)
  ensures !negative ==> s == Sum(a, |a|) && s >= 0
  ensures negative ==> 0 <= k < |a| && a[k] < 0 && forall j :: 0 <= j < k ==> a[j] >= 0
{
  k, s := 0, 0;
  while k < |a|
    invariant 0 <= k <= |a| && s == Sum(a, k) && s >= 0
    invariant forall j :: 0 <= j < k ==> a[j] >= 0
  {
    if a[k] < 0 { return true, k, s; }
    k, s := k + 1, s + a[k];
  }
  negative := false;
}
