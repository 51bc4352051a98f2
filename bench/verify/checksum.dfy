function Sum(a: seq<int>, n: int): int
  requires 0 <= n <= |a|
  decreases n
{
  if n == 0 then 0 else Sum(a, n - 1) + a[n - 1]
}

method Checksum(a: seq<int>, m: int) returns (s: int)
  requires m > 0
  ensures s == Sum(a, |a|) % m
{
  var i := 0;
  s := 0;
  while i < |a|
    invariant 0 <= i <= |a| && s == Sum(a, i) % m
  {
    i, s := i + 1, (s + a[i]) % m;
  }
}
