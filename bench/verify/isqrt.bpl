procedure Isqrt(n: int) returns (r: int)
  requires n >= 0;
  ensures r * r <= n && n < (r + 1) * (r + 1);
{
  var s: int;
  r := 0; s := 1;
  while (s <= n)
    invariant r >= 0 && r * r <= n && s == (r + 1) * (r + 1);
  {
    r := r + 1;
    s := s + 2 * r + 1;
  }
}
