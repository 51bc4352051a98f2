method Inverse(a: int, m: int) returns (factor: bool, r: int, u: int)
  requires a >= 0 && m > 1
  ensures !factor ==> (a * u - 1) % m == 0
  ensures factor ==> r > 1
{
  var s, v := a, 1;
  r, u := m, 0;
  while s != 0
    invariant r > 0 && s >= 0 && (a * u - r) % m == 0 && (a * v - s) % m == 0
    decreases s
  {
    r, s, u, v := s, r % s, v, u - r / s * v;
  }
  factor := r != 1;
}
