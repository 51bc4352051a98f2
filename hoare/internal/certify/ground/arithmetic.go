package ground

// This file reads comparisons as bounds, and splits the equations that are false.

import (
	"math/big"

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
