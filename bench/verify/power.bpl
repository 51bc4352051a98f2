function pow(x: int, n: int): int;
axiom (forall x: int :: pow(x, 0) == 1);
axiom (forall x, n: int :: {pow(x, n)} n > 0 ==> pow(x, n) == x * pow(x, n - 1));

procedure Square(x: int, n: int)
  requires n >= 0;
  ensures pow(x * x, n) == pow(x, 2 * n);
{
  if (n > 0) { call Square(x, n - 1); }
}

procedure Power(x: int, n: int) returns (r: int)
  requires n >= 0;
  ensures r == pow(x, n);
{
  if (n == 0) { r := 1; return; }
  call r := Power(x * x, n div 2);
  call Square(x, n div 2);
  if (n mod 2 == 1) { r := x * r; }
}
