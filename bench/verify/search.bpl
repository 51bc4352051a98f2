procedure Search(a: [int]int, n: int, key: int) returns (absent: bool, at: int)
  requires n >= 0;
  requires (forall i, j: int :: 0 <= i && i <= j && j < n ==> a[i] <= a[j]);
  ensures !absent ==> 0 <= at && at < n && a[at] == key;
  ensures absent ==> (forall i: int :: 0 <= i && i < n ==> a[i] != key);
{
  var lo, hi: int;
  lo, hi := 0, n;
  while (lo < hi)
    invariant 0 <= lo && lo <= hi && hi <= n;
    invariant (forall i: int :: 0 <= i && i < n && a[i] == key ==> lo <= i && i < hi);
  {
    at := (lo + hi) div 2;
    assert 0 <= at && at < n;
    if (a[at] < key) { lo := at + 1; } else if (a[at] > key) { hi := at; } else { absent := false; return; }
  }
  absent := true;
}
