var a: [int]int;

procedure Sort(n: int)
  requires n >= 0;
  modifies a;
  ensures (forall p, q: int :: 0 <= p && p <= q && q < n ==> a[p] <= a[q]);
{
  var i, j, least, t: int;
  i := 0;
  while (i < n)
    invariant 0 <= i && i <= n;
    invariant (forall p, q: int :: 0 <= p && p < i && p <= q && q < n ==> a[p] <= a[q]);
  {
    least, j := i, i + 1;
    while (j < n)
      invariant i <= least && least < j && j <= n;
      invariant (forall q: int :: i <= q && q < j ==> a[least] <= a[q]);
    {
      if (a[j] < a[least]) { least := j; }
      j := j + 1;
    }
    assert 0 <= least && least < n;
    t := a[i]; a[i] := a[least]; a[least] := t;
    i := i + 1;
  }
}
