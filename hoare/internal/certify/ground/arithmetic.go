package ground

// This file reads comparisons as bounds, and makes a solution over the rationals
// into one over the integers, by case splits.

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// A comparison has the bounds that its literal, and then its negation, put on a variable.
type comparison struct {
	variable *variable
	bounds   [2][2]*bound
	split    bool // it is an equation, and a clause says what holds if it fails
}

// compare works out the bounds of a new comparison, rounded as the checker rounds them.
func (s *search) compare(l literal) {
	n := s.node(l)
	gap := s.node(n.operands[1]).form.plus(minusOne, s.node(n.operands[0]).form)
	factor, sum := gap.linear.primitive()
	c := &comparison{variable: s.simplex.variableFor(sum)}
	// If because holds, then sign·gap is at least least.
	note := func(because literal, sign, least *big.Int) {
		b := &bound{floor(add(mul(sign, gap.constant), neg(least)), abs(factor)), because, one}
		if n.kind == kindEqual {
			b.sign = sign
		}
		if factor.Sign() == sign.Sign() {
			b.value = neg(b.value)
			c.bounds[because&1][lower] = b
		} else {
			c.bounds[because&1][upper] = b
		}
	}
	switch n.kind {
	case kindAtMost:
		note(l, one, zero)
		note(l.not(), minusOne, one)
	case kindBelow:
		note(l, one, one)
		note(l.not(), minusOne, zero)
	default:
		note(l, one, zero)
		note(l, minusOne, zero)
		if c.split = len(sum) == 0 && gap.constant.Sign() == 0; c.split {
			s.addClause(&clause{literals: []literal{l}, split: &split{equation: l}})
		}
	}
	n.compares = c
}

// met reports whether the present solution makes the comparison true.
func (c *comparison) met() bool {
	for d, b := range c.bounds[0] {
		if b != nil && c.variable.compare(b.value) == side(d).outside() {
			return false
		}
	}
	return true
}

// restrict tells the simplex of a literal, and returns a conflict if that is plain.
func (s *search) restrict(l literal) *clause {
	if c := s.node(l).compares; c != nil {
		for d, b := range c.bounds[l&1] {
			if b == nil {
				continue
			}
			if sum := s.simplex.restrict(c.variable, side(d), b); sum != nil {
				return farkas(sum)
			}
		}
	}
	return nil
}

// farkas returns the clause that denies the literals of a contradictory sum.
func farkas(sum []summand) *clause {
	c := &clause{sum: sum}
	for _, part := range sum {
		c.literals = append(c.literals, part.literal.not())
	}
	c.literals = distinct(c.literals)
	return c
}

// A split has the sums that refute the two ways in which an equation can fail.
type split struct {
	equation     literal
	above, below []summand
}

// unsplit returns the false equations that the present solution makes true.
func (s *search) unsplit() (equations []literal) {
	for i, n := range s.nodes {
		if l := literal(2 * i); n.kind == kindEqual && !n.compares.split && !s.isTrue(l) && n.compares.met() {
			equations = append(equations, l)
		}
	}
	return equations
}

// splitEquation adds that x = y, x < y or y < x.
func (s *search) splitEquation(l literal) {
	n := s.node(l)
	x, y := n.term.Args[0], n.term.Args[1]
	less, more := s.literalOf(relation(formula.OpLt, x, y)), s.literalOf(relation(formula.OpLt, y, x))
	n.compares.split = true
	s.addClause(&clause{literals: []literal{l, less, more}, split: &split{l, []summand{{one, less.not()}}, []summand{{one, more.not()}}}})
}

// fractional returns a sum of unknowns whose value is not an integer, if there is one.
//
// Splitting on an unknown may go on for ever, as in 2x = 2y + 1. So it first
// changes the basis of the lattice until the constraints, narrowest first, are
// triangular, as in Dillig, Dillig and Aiken, "Cuts from proofs". The first vector
// of the basis that is fractional is then as narrowly confined as any.
func (s *simplex) fractional() (linear, bool) {
	isFractional := func(sum linear) bool { return !s.value(form{sum, zero}).IsInt() }
	first := slices.IndexFunc(s.variables, func(v *variable) bool { return v.denominator != one && isFractional(v.sum) })
	if first < 0 {
		return nil, false
	}
	rows, basis, done := s.constraints(), map[int]linear{}, map[int]bool{}
	vector := func(i int) linear {
		if basis[i] == nil {
			return single(i)
		}
		return basis[i]
	}
	for ; len(rows) > 0; rows = rows[1:] {
		for s.work < maxWork {
			open := slices.DeleteFunc(slices.Clone(rows[0]), func(m monomial) bool { return done[m.variable] })
			if len(open) == 0 {
				break
			}
			least := slices.MinFunc(open, func(a, b monomial) int { return a.times.CmpAbs(b.times) })
			if len(open) == 1 {
				if done[least.variable] = true; isFractional(vector(least.variable)) {
					return vector(least.variable), true
				}
				break
			}
			// One step of Euclid's algorithm: the least takes in multiples of the others.
			var taken linear
			for _, m := range open {
				if m.variable != least.variable {
					k := new(big.Int).Quo(m.times, least.times)
					taken = append(taken, monomial{m.variable, k})
					basis[least.variable] = combine(one, vector(least.variable), k, vector(m.variable))
				}
			}
			for i, row := range rows {
				if k := row.coefficient(least.variable); k != nil {
					rows[i] = combine(one, row, neg(k), taken)
					s.work += len(row)
				}
			}
		}
	}
	return s.variables[first].sum, true
}

// constraints returns the sums that are bounded on both sides, narrowest first,
// and then those that are at their only bound.
func (s *simplex) constraints() (sums []linear) {
	var confined, tight []*variable
	for _, v := range s.variables {
		switch {
		case v.bounds[lower] != nil && v.bounds[upper] != nil:
			confined = append(confined, v)
		case v.at(lower) || v.at(upper):
			tight = append(tight, v)
		}
	}
	width := func(v *variable) *big.Int { return add(v.bounds[upper].value, neg(v.bounds[lower].value)) }
	slices.SortStableFunc(confined, func(a, b *variable) int { return cmp.Or(width(a).Cmp(width(b)), len(a.sum)-len(b.sum)) })
	for _, v := range append(confined, tight...) {
		sums = append(sums, v.sum)
	}
	return sums
}

// branch adds a comparison that excludes the present solution whether it is true
// or false, unless that solution is in the integers.
func (s *search) branch() bool {
	sum, found := s.simplex.fractional()
	if found {
		value := s.simplex.value(form{sum, zero})
		s.atMost(sum, floor(value.Num(), value.Denom()))
	}
	return found
}
