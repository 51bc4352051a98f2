package algebra

import (
	"slices"
	"testing"

	"github.com/impexc/impexc/hoare/internal/core/poly"
)

func TestContradiction(t *testing.T) {
	x, y := poly.Var(0).Monomial().Poly(), poly.Var(1).Monomial().Poly()
	gap := y.Sub(x)
	// From 0 <= x <= y, it cannot be that x·x > x·y; that x·x >= x·y, it can.
	for excess, want := range map[int64][]int{1: {2, 4}, 0: nil} {
		polys := []poly.Poly{x, gap, x.Mul(gap), gap.Mul(gap), x.Mul(x).Sub(x.Mul(y)).Sub(poly.Int(excess))}
		budget := 1000
		if got := Contradiction(polys, &budget); !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Errorf("excess %d: got %v, want %v", excess, got, want)
		}
	}
}
