method F91(n: int) returns (r: int)
  ensures r == if n > 100 then n - 10 else 91
  decreases 101 - n
{
  if n > 100 { r := n - 10; } else { r := F91(n + 11); r := F91(r); }
}
