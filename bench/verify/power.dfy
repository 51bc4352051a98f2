function Pow(x: int, n: int): int
  requires n >= 0
  decreases n
{
  if n == 0 then 1 else x * Pow(x, n - 1)
}

lemma Square(x: int, n: int)
  requires n >= 0
  ensures Pow(x * x, n) == Pow(x, 2 * n)
  decreases n
{
  if n > 0 { Square(x, n - 1); }
}

method Power(x: int, n: int) returns (r: int)
  requires n >= 0
  ensures r == Pow(x, n)
  decreases n
{
  if n == 0 { return 1; }
  r := Power(x * x, n / 2);
  Square(x, n / 2);
  if n % 2 == 1 { r := x * r; }
}
