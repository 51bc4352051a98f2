function sum(a: [int]int, n: int): int;
axiom (forall a: [int]int :: sum(a, 0) == 0);
axiom (forall a: [int]int, n: int :: {sum(a, n)} n > 0 ==> sum(a, n) == sum(a, n - 1) + a[n - 1]);

procedure Total(a: [int]int, n: int) returns (negative: bool, k: int, s: int)
  requires n >= 0;
  ensures !negative ==> s == sum(a, n) && s >= 0;
  ensures negative ==> 0 <= k && k < n && a[k] < 0 && (forall j: int :: 0 <= j && j < k ==> a[j] >= 0);
{
  k, s := 0, 0;
  while (k < n)
    invariant 0 <= k && k <= n && s == sum(a, k) && s >= 0;
    invariant (forall j: int :: 0 <= j && j < k ==> a[j] >= 0);
  {
    if (a[k] < 0) { negative := true; return; }
    k, s := k + 1, s + a[k];
  }
  negative := false;
}
