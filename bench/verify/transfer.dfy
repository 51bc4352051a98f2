method Add(a: array<int>, i: int, n: int) returns (refused: bool)
  requires 0 <= i < a.Length
  modifies a
  ensures !refused ==> a[i] == old(a[i]) + n && 0 <= a[i] <= 1000
  ensures forall k :: 0 <= k < a.Length && k != i ==> a[k] == old(a[k])
  ensures refused ==> a[i] == old(a[i]) && !(0 <= a[i] + n <= 1000)
{
  if a[i] + n < 0 || a[i] + n > 1000 { return true; }
  a[i] := a[i] + n;
  return false;
}

method Transfer(a: array<int>, i: int, j: int, n: int) returns (refused: bool)
  requires 0 <= i < a.Length && 0 <= j < a.Length && i != j && 0 <= a[i] <= 1000
  modifies a
  ensures !refused ==> a[i] == old(a[i]) - n && a[j] == old(a[j]) + n
  ensures refused ==> forall k :: 0 <= k < a.Length ==> a[k] == old(a[k])
{
  refused := Add(a, i, -n);
  if refused { return; }
  refused := Add(a, j, n);
  if refused { var _ := Add(a, i, n); }
}
