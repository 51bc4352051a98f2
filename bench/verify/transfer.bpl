const size: int;
var a: [int]int;

procedure Add(i: int, n: int) returns (refused: bool)
  requires 0 <= i && i < size;
  modifies a;
  ensures !refused ==> a[i] == old(a)[i] + n && 0 <= a[i] && a[i] <= 1000;
  ensures !refused ==> (forall k: int :: 0 <= k && k < size && k != i ==> a[k] == old(a)[k]);
  ensures refused ==> a == old(a) && !(0 <= a[i] + n && a[i] + n <= 1000);
{
  refused := a[i] + n < 0 || a[i] + n > 1000;
  if (!refused) { a[i] := a[i] + n; }
}

procedure Transfer(i: int, j: int, n: int) returns (refused: bool)
  requires 0 <= i && i < size && 0 <= j && j < size && i != j && 0 <= a[i] && a[i] <= 1000;
  modifies a;
  ensures !refused ==> a[i] == old(a)[i] - n && a[j] == old(a)[j] + n;
  ensures refused ==> (forall k: int :: 0 <= k && k < size ==> a[k] == old(a)[k]);
{
  var again: bool;
  call refused := Add(i, -n);
  if (refused) { return; }
  call refused := Add(j, n);
  if (refused) { call again := Add(i, n); }
}
