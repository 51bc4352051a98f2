package ground

// This file guesses what holds after each join of a chain from the refutation of
// one path through it. The part of a Farkas sum that comes before a join adds up to
// an inequality, McMillan's interpolant. With another constant, it often holds on
// the other paths too.

import (
	"maps"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

const (
	// minJoins is the length of the shortest chain that is worth a guess.
	minJoins = 4
	// maxWeakenings is how many constants are tried at one join.
	maxWeakenings = 8
)

// ages says how far each value is from its last use, along the longest way
// through other values. So it orders them much as the program does.
type ages map[*formula.Term]int

func (s *search) ages() ages {
	var partsFirst []*formula.Term
	all := ages{}
	var visit func(t *formula.Term)
	visit = func(t *formula.Term) {
		if _, seen := all[t]; !seen && t.Sort != formula.BoolSort {
			all[t] = 0
			for _, arg := range t.Args {
				visit(arg)
			}
			partsFirst = append(partsFirst, t)
		}
	}
	for _, n := range s.nodes {
		if n.kind == kindNumber {
			visit(n.term)
		}
	}
	for _, t := range slices.Backward(partsFirst) {
		for _, arg := range t.Args {
			all[arg] = max(all[arg], all[t]+1)
		}
	}
	return all
}

// youngest returns the abbreviation or join that dates some terms, or else one of
// them. An element of an array, say, is as old as the array.
func (all ages) youngest(terms []*formula.Term) *formula.Term {
	var dated []*formula.Term
	formula.Walk(func(t *formula.Term) bool {
		dates := t.Op == formula.OpNamed || t.Op == formula.OpIte
		if dates && t.Sort != formula.BoolSort {
			dated = append(dated, t)
		}
		return !dates && !t.IsQuantifier()
	}, terms...)
	if dated == nil {
		dated = terms
	}
	return slices.MinFunc(dated, func(a, b *formula.Term) int { return all[a] - all[b] })
}

// inequality returns the form that is not negative if a summand's literal is true.
func (s *search) inequality(part summand) form {
	c := s.node(part.literal).compares
	bounds := c.bounds[part.literal&1]
	if b := bounds[lower]; b != nil && b.sign.Sign() == part.times.Sign() {
		return form{c.variable.sum, neg(b.value)}.scale(abs(part.times))
	}
	return form{c.variable.sum, neg(bounds[upper].value)}.scale(neg(abs(part.times)))
}

// interpolate tries to prove an inequality at each join that the sum runs through.
func (s *search) interpolate(sum []summand) {
	all, layers, joins := s.ages(), map[int][]form{}, map[int]bool{}
	for _, part := range sum {
		if f := s.inequality(part); len(f.linear) > 0 {
			t := all.youngest(s.termsOf(f.linear))
			if layers[all[t]] = append(layers[all[t]], f); t.Definition().Op == formula.OpIte {
				joins[all[t]] = true
			}
		}
	}
	if len(joins) < minJoins {
		return
	}
	before := form{constant: zero}
	for _, age := range slices.Backward(slices.Sorted(maps.Keys(layers))) {
		for _, f := range layers[age] {
			before = before.plus(one, f)
		}
		if joins[age] && len(before.linear) > 0 {
			before.constant = s.weaken(before)
		}
	}
}

// weaken returns a constant with which f is proved not to be negative, or else its own.
func (s *search) weaken(f form) *big.Int {
	joins, constant := nearby(s.termsOf(f.linear), nil), f.constant
	for range maxWeakenings {
		if s.proves(s.atMost(f.linear, add(neg(constant), minusOne)).not(), joins) {
			return constant
		}
		value := s.simplex.value(form{linear: f.linear, constant: zero})
		if met := neg(floor(value.Num(), value.Denom())); met.Cmp(constant) > 0 {
			constant = met
		} else {
			break
		}
	}
	return f.constant
}
