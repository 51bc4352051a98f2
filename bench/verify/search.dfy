method Search(a: array<int>, key: int) returns (absent: bool, at: int)
  requires forall i, j :: 0 <= i <= j < a.Length ==> a[i] <= a[j]
  ensures !absent ==> 0 <= at < a.Length && a[at] == key
  ensures absent ==> forall i :: 0 <= i < a.Length ==> a[i] != key
{
  var lo, hi := 0, a.Length;
  while lo < hi
    invariant 0 <= lo <= hi <= a.Length
    invariant forall i :: 0 <= i < a.Length && a[i] == key ==> lo <= i < hi
    decreases hi - lo
  {
    at := (lo + hi) / 2;
    if a[at] < key { lo := at + 1; } else if a[at] > key { hi := at; } else { return false, at; }
  }
  return true, 0;
}
