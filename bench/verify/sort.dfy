method Sort(a: array<int>)
  modifies a
  ensures forall p, q :: 0 <= p <= q < a.Length ==> a[p] <= a[q]
{
  var i := 0;
  while i < a.Length
    invariant 0 <= i <= a.Length
    invariant forall p, q :: 0 <= p < i && p <= q < a.Length ==> a[p] <= a[q]
  {
    var least, j := i, i + 1;
    while j < a.Length
      invariant i <= least < j <= a.Length
      invariant forall q :: i <= q < j ==> a[least] <= a[q]
    {
      if a[j] < a[least] { least := j; }
      j := j + 1;
    }
    a[i], a[least] := a[least], a[i];
    i := i + 1;
  }
}
