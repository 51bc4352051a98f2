package vcgen

import (
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// loop is the rule of invariants: they hold on entry, and one round from any
// state that meets them keeps them.
func (g *generator) loop(t *semantics.Term, p Point) flow {
	spec := t.Loop
	p = *g.establish(spec.Invariants, p, claim{lang.InvariantOnEntry, "loop", t})
	if g.unrolling() {
		return g.unroll(t, p)
	}
	if spec.Measure == nil && spec.Counter == nil {
		g.proof.Unmeasured = append(g.proof.Unmeasured, Unmeasured{t, g.mustEnd})
	}
	head, _ := g.head(t, p)
	out, _ := g.round(t, head)
	return out
}

// head returns what is known whenever the guard of a loop that was entered at
// p is about to be evaluated.
func (g *generator) head(t *semantics.Term, p Point) (Point, *Cut) {
	spec := t.Loop
	p, cut := g.forget(t, p)
	if spec.Counter != nil {
		i, lo, hi := p.State.Get(spec.Counter), p.State.Get(spec.Lo), p.State.Get(spec.Hi)
		p.Path = p.Path.assuming("range", t.Span, formula.And(formula.Le(lo, i), formula.Or(formula.Le(i, hi), formula.Eq(i, lo))))
	}
	return *g.relyOn("invariant", spec.Invariants, p), cut
}

// round evaluates the guard, and the body once. It returns the ways out of
// the loop, and where the next round would start.
func (g *generator) round(t *semantics.Term, p Point) (out flow, next *Point) {
	spec := t.Loop
	out = g.rule(t.Parts[0], p)
	enter, leave := split(out.normal)
	if enter == nil {
		return flow{leave, out.raised}, nil
	}
	var before []*formula.Term
	if spec.Measure != nil {
		before = g.values(spec.Measure.Parts, *enter)
	}
	out = g.apply(t.Parts[1], flow{enter, out.raised})
	if out.normal != nil {
		next = g.establish(spec.Invariants, *out.normal, claim{lang.InvariantPreserved, "loop", t})
		if spec.Measure != nil {
			smaller := decreasing(before, g.values(spec.Measure.Parts, *next))
			g.require(lang.Obligation{Kind: lang.Termination, At: spec.Measure.Span}, "loop", t, next.Path, smaller)
		}
	}
	return flow{leave, out.raised}, next
}

func (g *generator) unroll(t *semantics.Term, p Point) flow {
	g.writtenOut++
	defer func() { g.writtenOut-- }()
	var leaving []*Point
	var raised []Exit
	next := &p
	for rounds := 0; next != nil && rounds <= g.options.Unroll; rounds++ {
		var out flow
		out, next = g.round(t, *next)
		leaving, raised = append(leaving, out.normal), append(raised, out.raised...)
	}
	g.proof.Truncated = g.proof.Truncated || next != nil
	return flow{g.joinAll(leaving), raised}
}
