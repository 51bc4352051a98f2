package formula

import "slices"

// Bounds returns a range lo..hi outside which the variable of a quantifier
// cannot matter: its own, or one that its guard gives, as in
// `forall i, j :: 0 <= i < j < n ==> …`.
func (t *Term) Bounds() (lo, hi *Term, ok bool) {
	if len(t.Args) == 4 {
		return t.Args[2], t.Args[3], true
	}
	g := guard{quantifier: t, variables: []*Term{t.Args[0]}}
	g.collect(t.Args[1])
	lo, hi = g.limit(t.Args[0], 0, len(g.variables)), g.limit(t.Args[0], 1, len(g.variables))
	if lo == nil || hi == nil {
		return nil, nil, false
	}
	return lo, Add(hi, One), true
}

// A guard is the comparisons that must hold for a quantifier's body to matter.
type guard struct {
	quantifier  *Term
	variables   []*Term // its own, and those of like quantifiers directly inside
	comparisons []*Term
}

func (g *guard) collect(body *Term) {
	universal := g.quantifier.Op == OpForall
	switch {
	case body.Op == g.quantifier.Op:
		if v := body.Args[0]; !slices.Contains(g.variables, v) && !slices.Contains(g.quantifier.free, v) {
			g.variables = append(g.variables, v)
			g.collect(body.Matrix())
		}
	case universal && body.Op == OpImplies:
		g.require(body.Args[0])
		g.collect(body.Args[1])
	case universal:
		g.require(Not(body))
	default:
		g.require(body)
	}
}

func (g *guard) require(p *Term) {
	switch p.Op {
	case OpAnd:
		for _, part := range p.Args {
			g.require(part)
		}
	case OpLt, OpLe:
		g.comparisons = append(g.comparisons, p)
	}
}

// limit returns an inclusive bound on v, from the given side of a comparison.
func (g *guard) limit(v *Term, side, depth int) *Term {
	for _, c := range g.comparisons {
		bound := c.Args[side]
		if c.Args[1-side] != v {
			continue
		}
		if depth > 0 && slices.Contains(g.variables, bound) {
			bound = g.limit(bound, side, depth-1)
		}
		switch {
		case bound == nil || slices.ContainsFunc(g.variables, func(u *Term) bool { return slices.Contains(bound.free, u) }):
		case c.Op == OpLe:
			return bound
		default:
			return Add(bound, Int(int64(1-2*side)))
		}
	}
	return nil
}
