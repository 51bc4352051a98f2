package algebra

import (
	"math"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/poly"
)

const (
	tolerance    = 1e-9
	perturbation = 1e-7
	maxCells     = 1 << 20
)

// Contradiction looks for a sum of the polynomials, with positive weights, that
// is -1, and returns the places of those in it. They cannot all be at least zero.
// It is the simplex method in floating point, so the answer is only a proposal.
// It lowers the budget by the rows that it updates.
func Contradiction(polys []poly.Poly, budget *int) []int {
	columns := cancellable(polys)
	rows := map[poly.Monomial]int{"": 0}
	for _, j := range columns {
		for _, t := range polys[j] {
			if _, ok := rows[t.Mono]; !ok {
				rows[t.Mono] = len(rows)
			}
		}
	}
	if len(columns) == 0 || len(rows)*len(columns) > maxCells {
		return nil
	}
	t := newTableau(len(rows), len(columns))
	for j, place := range columns {
		for _, term := range polys[place] {
			t.rows[rows[term.Mono]][j], _ = term.Coef.Float64()
		}
	}
	*budget -= len(rows)
	var used []int
	for _, j := range t.solve(budget) {
		used = append(used, columns[j])
	}
	return used
}

// cancellable drops the polynomials that have a term which no other can cancel.
func cancellable(polys []poly.Poly) (places []int) {
	for i := range polys {
		places = append(places, i)
	}
	for before := -1; before != len(places); {
		before = len(places)
		signs := map[poly.Monomial]uint8{"": 3}
		for _, i := range places {
			for _, t := range polys[i] {
				signs[t.Mono] |= 1 << max(0, t.Coef.Sign())
			}
		}
		places = slices.DeleteFunc(places, func(i int) bool {
			return slices.ContainsFunc(polys[i], func(t poly.Term) bool { return signs[t.Mono] != 3 })
		})
	}
	return places
}

// A tableau has a row for each monomial. After the weights come two right
// sides: a perturbed one, which keeps the pivots from stalling, and the true one.
type tableau struct {
	rows  [][]float64
	cost  []float64 // the sum of the rows that have no basic column yet
	basic []int
	width int
}

func newTableau(height, width int) *tableau {
	t := &tableau{cost: make([]float64, width+2), basic: slices.Repeat([]int{-1}, height), width: width}
	for range height {
		t.rows = append(t.rows, make([]float64, width+2))
	}
	t.rows[0][width], t.rows[0][width+1] = -1, -1
	return t
}

// solve returns the columns that have a positive weight in a solution.
func (t *tableau) solve(budget *int) (support []int) {
	for _, row := range t.rows {
		for j, x := range row[:t.width] {
			row[t.width] += x * perturbation * (1 + float64(j*7919%1009)/1009)
		}
		sign := math.Copysign(1, row[t.width])
		for j := range row {
			row[j] *= sign
			t.cost[j] += row[j]
		}
	}
	for *budget > 0 {
		best := slices.Max(t.cost[:t.width])
		if !(best > perturbation) || t.cost[t.width] < tolerance { // also stops at NaN
			break
		}
		*budget -= t.pivot(slices.Index(t.cost, best))
	}
	for i, row := range t.rows {
		switch weight := row[t.width+1]; {
		case math.Abs(weight) < perturbation:
		case t.basic[i] < 0 || !(weight > 0):
			return nil
		default:
			support = append(support, t.basic[i])
		}
	}
	return support
}

// pivot makes a column basic, and returns how many rows that changed.
func (t *tableau) pivot(column int) (work int) {
	leaving, least := -1, math.Inf(1)
	for i, row := range t.rows {
		if row[column] > perturbation && row[t.width]/row[column] < least {
			leaving, least = i, row[t.width]/row[column]
		}
	}
	if leaving < 0 {
		t.cost[column] = 0
		return 1
	}
	source := t.rows[leaving]
	divisor := source[column]
	for j := range source {
		source[j] /= divisor
	}
	t.basic[leaving] = column
	eliminate := func(row []float64) {
		if factor := row[column]; math.Abs(factor) > tolerance*tolerance {
			for j, x := range source {
				row[j] -= factor * x
			}
			work++
		}
	}
	for i, row := range t.rows {
		if i != leaving {
			eliminate(row)
		}
	}
	eliminate(t.cost)
	return work
}
