method Isqrt(n: int) returns (r: int)
  requires n >= 0
  ensures r * r <= n < (r + 1) * (r + 1)
{
  r := 0;
  var s := 1;
  while s <= n
    invariant r >= 0 && r * r <= n && s == (r + 1) * (r + 1)
    decreases n - r
  {
    r := r + 1;
    s := s + 2 * r + 1;
  }
}
