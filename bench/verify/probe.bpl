procedure Probe(a: [int]int, n: int, key: int) returns (full: bool, at: int)
  requires n > 0;
  ensures !full ==> 0 <= at && at < n && (a[at] == key || a[at] == 0);
  ensures full ==> a[key mod n] != key;
{
  var i: int;
  i, at := 0, key mod n;
  while (i < n)
    invariant 0 <= i && i <= n && 0 <= at && at < n;
    invariant (if i == 0 then at == key mod n else a[key mod n] != key);
  {
    if (a[at] == key || a[at] == 0) { full := false; return; }
    i, at := i + 1, (at + 1) mod n;
  }
  full := true;
}
