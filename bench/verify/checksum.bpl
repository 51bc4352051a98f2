function sum(a: [int]int, n: int): int;
axiom (forall a: [int]int :: sum(a, 0) == 0);
axiom (forall a: [int]int, n: int :: {sum(a, n)} n > 0 ==> sum(a, n) == sum(a, n - 1) + a[n - 1]);

procedure Checksum(a: [int]int, n: int, m: int) returns (s: int)
  requires n >= 0 && m > 0;
  ensures s == sum(a, n) mod m;
{
  var i: int;
  i, s := 0, 0;
  while (i < n)
    invariant 0 <= i && i <= n && s == sum(a, i) mod m;
  {
    i, s := i + 1, (s + a[i]) mod m;
  }
}
