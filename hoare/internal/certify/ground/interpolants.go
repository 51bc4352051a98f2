package ground

// This file guesses what holds after each join of a chain from the refutation of
// one path through it. The part of a Farkas sum that comes before a join adds up to
// an inequality, McMillan's interpolant, which often holds on the other paths too.

import (
	"maps"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// minJoins is the length of the shortest chain that is worth a guess.
const minJoins = 4

// depths remembers how many joins are nested in terms.
type depths map[*formula.Term]int

func (known depths) of(t *formula.Term) int {
	depth, found := known[t]
	if !found {
		for _, arg := range t.Args {
			depth = max(depth, known.of(arg))
		}
		if t.Op == formula.OpIte {
			depth++
		}
		known[t] = depth
	}
	return depth
}

// layer puts an equation that defines a join with that join, and any other use of it after it.
func (known depths) layer(comparison *formula.Term) int {
	if left := comparison.Args[0].Op; comparison.Op == formula.OpEq && (left == formula.OpIte || left == formula.OpNamed) {
		return known.of(comparison)
	}
	return known.of(comparison) + 1
}

// inequality returns the form that is not negative if a summand's literal is true.
func (s *search) inequality(part summand) form {
	c := s.node(part.literal).compares
	bounds := c.bounds[part.literal&1]
	if b := bounds[lower]; b != nil && b.sign.Sign() == part.times.Sign() {
		return form{c.variable.sum, neg(b.value)}
	}
	return form{c.variable.sum, neg(bounds[upper].value)}.scale(minusOne)
}

// interpolate adds a probe for each join that the sum runs through.
func (s *search) interpolate(sum []summand) {
	known, layers := depths{}, map[int][]summand{}
	for _, part := range sum {
		depth := known.layer(s.node(part.literal).term)
		layers[depth] = append(layers[depth], part)
	}
	if len(layers) < minJoins {
		return
	}
	conditions := map[int][]literal{}
	for _, n := range s.nodes {
		if n.term.Op == formula.OpIte {
			conditions[known.of(n.term)] = append(conditions[known.of(n.term)], s.literalOf(n.term.Args[0]))
		}
	}
	before := form{constant: zero}
	for _, depth := range slices.Sorted(maps.Keys(layers)) {
		for _, part := range layers[depth] {
			before = before.plus(abs(part.times), s.inequality(part))
		}
		if len(before.linear) > 0 {
			fails := s.atMost(before.linear, add(neg(before.constant), minusOne))
			s.probes = append(s.probes, slices.Concat([]literal{fails}, conditions[depth], conditions[depth-1]))
		}
	}
}
