package ground

// This file guesses bounds for each join of a chain, by interval arithmetic.

import (
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// A span says that an integer exceeds base by something between two ends. A nil end is infinite.
type span struct {
	base linear
	ends [2]*big.Int
}

// plus returns a + k·b.
func (a span) plus(k *big.Int, b span) span {
	if k.Sign() < 0 {
		slices.Reverse(b.ends[:])
	}
	sum := span{base: combine(one, a.base, k, b.base)}
	for d, end := range a.ends {
		if end != nil && b.ends[d] != nil {
			sum.ends[d] = add(end, mul(k, b.ends[d]))
		}
	}
	return sum
}

func exactly(f form) span { return span{f.linear, [2]*big.Int{f.constant, f.constant}} }

// A guesser bounds integers by constants or, if relative, by what the chain starts from.
type guesser struct {
	*search
	relative bool
	spans    map[literal]span
}

func (s *search) boundJoins() {
	for _, relative := range []bool{false, true} {
		g := guesser{s, relative, map[literal]span{}}
		for i, n := range s.nodes {
			if n.term.Op == formula.OpIte && n.kind == kindNumber {
				g.of(literal(2 * i))
			}
		}
	}
}

func (g guesser) of(l literal) span {
	found, known := g.spans[l]
	if !known {
		found = g.byParts(g.node(l))
		if !g.relative {
			found = g.narrowed(found, g.node(l).form)
		}
		g.spans[l] = found
	}
	return found
}

func (g guesser) byParts(n *node) span {
	arg := func(i int) span { return g.of(g.literalOf(n.term.Args[i])) }
	nothing := exactly(form{constant: zero})
	switch {
	case n.term.Op == formula.OpNamed:
		return arg(0)
	case n.term.Op == formula.OpIte:
		if x, y := arg(1), arg(2); x.base.key() == y.base.key() {
			return g.join(n, x, y)
		}
	case n.kind == kindAdd:
		return arg(0).plus(one, arg(1))
	case n.kind == kindSub:
		return arg(0).plus(minusOne, arg(1))
	case n.kind == kindOpp:
		return nothing.plus(minusOne, arg(0))
	case n.kind == kindMul && n.term.Args[0].Op == formula.OpInt:
		return nothing.plus(n.term.Args[0].Value, arg(1))
	case n.kind == kindMul:
		return nothing.plus(n.term.Args[1].Value, arg(0))
	}
	if g.relative || n.kind == kindNumeral {
		return exactly(n.form)
	}
	return span{}
}

// narrowed applies the bounds that f is known to have.
func (g guesser) narrowed(a span, f form) span {
	factor, sum := f.linear.primitive()
	var known span
	for d, b := range g.simplex.variableFor(sum).bounds {
		if b != nil {
			known.ends[d] = b.value
		}
	}
	for d, end := range exactly(form{constant: f.constant}).plus(factor, known).ends {
		if end != nil && (a.ends[d] == nil || a.ends[d].Cmp(end) == side(d).outside()) {
			a.ends[d] = end
		}
	}
	return a
}

// join returns the hull of the branches of n, and tries to prove each end.
func (g guesser) join(n *node, x, y span) span {
	for d, end := range y.ends {
		if end == nil || x.ends[d] != nil && end.Cmp(x.ends[d]) == side(d).outside() {
			x.ends[d] = end
		}
	}
	if g.relative && len(x.base) == 0 {
		return x
	}
	excess := combine(one, n.form.linear, minusOne, x.base)
	if end := x.ends[lower]; end != nil {
		g.proves(g.atMost(excess, add(end, minusOne)).not(), []*formula.Term{n.term})
	}
	if end := x.ends[upper]; end != nil {
		g.proves(g.atMost(excess, end), []*formula.Term{n.term})
	}
	return x
}
