method Probe(a: array<int>, key: int) returns (full: bool, at: int)
  requires a.Length > 0
  ensures !full ==> 0 <= at < a.Length && (a[at] == key || a[at] == 0)
  ensures full ==> a[key % a.Length] != key
{
  var i := 0;
  at := key % a.Length;
  while i < a.Length
    invariant 0 <= i <= a.Length && 0 <= at < a.Length
    invariant if i == 0 then at == key % a.Length else a[key % a.Length] != key
  {
    if a[at] == key || a[at] == 0 { return false, at; }
    i, at := i + 1, (at + 1) % a.Length;
  }
  full := true;
}
