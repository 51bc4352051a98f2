package ground

// This file makes a solution over the rationals into one over the integers, by
// case splits. To split on an unknown may go on for ever, as in 2x = 2y + 1. So it
// splits on sums of unknowns, which it finds by bringing the constraints into
// Hermite normal form, as in Dillig, Dillig and Aiken, "Cuts from proofs".

import (
	"cmp"
	"math/big"
	"slices"
)

// branch adds a comparison that excludes the present solution whether it is true
// or false, unless that solution is in the integers.
func (s *search) branch() bool {
	sum := s.simplex.fractional()
	if sum != nil {
		value := s.simplex.value(form{sum, zero})
		s.atMost(sum, floor(value.Num(), value.Denom()))
	}
	return sum != nil
}

func (s *simplex) isFractional(sum linear) bool { return !s.value(form{sum, zero}).IsInt() }

// fractional returns a sum of unknowns whose value is not an integer, or nil. It
// prefers one that the constraints confine narrowly.
func (s *simplex) fractional() linear {
	first := slices.IndexFunc(s.variables, func(v *variable) bool { return v.denominator != one && s.isFractional(v.sum) })
	if first < 0 {
		return nil
	}
	rows, equations := s.constraints()
	l := lattice{s, rows, map[int]linear{}, map[int]bool{}}
	for i := 0; len(l.rows) > 0 && s.work < maxWork; i++ {
		if i == equations {
			if sum := l.coarsest(); sum != nil {
				return sum
			}
		}
		if sum := l.reduce(); s.isFractional(sum) {
			return sum
		}
		l.rows = l.rows[1:]
	}
	return s.variables[first].sum
}

// constraints returns the sums that are bounded on both sides, narrowest first, then
// those that are at their only bound, then the others. It counts the equations.
func (s *simplex) constraints() (sums []linear, equations int) {
	var confined, tight, loose []*variable
	for _, v := range s.variables {
		switch {
		case v.bounds[lower] != nil && v.bounds[upper] != nil:
			confined = append(confined, v)
		case v.at(lower) || v.at(upper):
			tight = append(tight, v)
		case v.bounds[lower] != nil || v.bounds[upper] != nil:
			loose = append(loose, v)
		}
	}
	width := func(v *variable) *big.Int { return add(v.bounds[upper].value, neg(v.bounds[lower].value)) }
	slices.SortStableFunc(confined, func(a, b *variable) int { return cmp.Or(width(a).Cmp(width(b)), len(a.sum)-len(b.sum)) })
	for _, v := range slices.Concat(confined, tight, loose) {
		if sums = append(sums, v.sum); v.at(lower) && v.at(upper) {
			equations++
		}
	}
	return sums, equations
}

// A lattice has constraints as rows over new coordinates, which are all integers
// just if the unknowns are.
type lattice struct {
	*simplex
	rows        []linear
	coordinates map[int]linear // as sums of unknowns; one that is missing is still its unknown
	settled     map[int]bool   // the coordinates that earlier rows determine
}

func (l lattice) coordinate(i int) linear {
	if sum, changed := l.coordinates[i]; changed {
		return sum
	}
	return single(i)
}

func (l lattice) unsettled(row linear) linear {
	return slices.DeleteFunc(slices.Clone(row), func(m monomial) bool { return l.settled[m.variable] })
}

// reduce is Euclid's algorithm on the first row. It returns the one new coordinate
// that is left in it, if any.
func (l lattice) reduce() linear {
	for open := l.unsettled(l.rows[0]); len(open) > 0; open = l.unsettled(l.rows[0]) {
		least := slices.MinFunc(open, func(a, b monomial) int { return a.times.CmpAbs(b.times) })
		if l.absorb(least); len(open) == 1 {
			l.settled[least.variable] = true
			return l.coordinate(least.variable)
		}
	}
	return nil
}

// absorb adds multiples of the other coordinates to one, so that the first row has the least of them.
func (l lattice) absorb(into monomial) {
	var taken linear
	for _, m := range l.rows[0] {
		if k := nearest(m.times, into.times); m.variable != into.variable && k.Sign() != 0 {
			taken = append(taken, monomial{m.variable, k})
			l.coordinates[into.variable] = combine(one, l.coordinate(into.variable), k, l.coordinate(m.variable))
		}
	}
	for i, row := range l.rows {
		if k := row.coefficient(into.variable); k != nil {
			l.rows[i] = combine(one, row, neg(k), taken)
			l.work += len(row)
		}
	}
}

// coarsest finds the row that the equations allow to change only in the largest
// steps, and whose value is between two of them. It returns the number of steps,
// as a sum, or nil. This is the tightening of Griggio, "A practical approach to
// satisfiability modulo linear integer arithmetic".
func (l lattice) coarsest() (found linear) {
	largest := one
	for _, row := range l.rows {
		step, part := l.unsettled(row).primitive()
		if step.CmpAbs(largest) <= 0 {
			continue
		}
		var sum linear
		for _, m := range part {
			sum = combine(one, sum, m.times, l.coordinate(m.variable))
		}
		if l.isFractional(sum) {
			largest, found = step, sum
		}
	}
	return found
}
