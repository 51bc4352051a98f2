procedure Inverse(a: int, m: int) returns (factor: bool, r: int, u: int)
  requires a >= 0 && m > 1;
  ensures !factor ==> (a * u - 1) mod m == 0;
  ensures factor ==> r > 1;
{
  var s, v: int;
  r, s, u, v := m, a, 0, 1;
  while (s != 0)
    invariant r > 0 && s >= 0 && (a * u - r) mod m == 0 && (a * v - s) mod m == 0;
  {
    r, s, u, v := s, r mod s, v, u - (r div s) * v;
  }
  factor := r != 1;
}
