procedure F91(n: int) returns (r: int)
  ensures r == (if n > 100 then n - 10 else 91);
{
  if (n > 100) { r := n - 10; } else { call r := F91(n + 11); call r := F91(r); }
}
