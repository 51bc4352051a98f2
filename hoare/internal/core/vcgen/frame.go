package vcgen

// This file has the frame rule: a loop or a call forgets only what it writes.

import (
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// forget gives each location that t may write a value of which nothing is
// known, but for what no write in t can change.
func (g *generator) forget(t *semantics.Term, p Point) (Point, *Cut) {
	cut := &Cut{Term: t, Before: p}
	g.proof.Cuts = append(g.proof.Cuts, cut)
	var depths map[*semantics.Location]int
	for _, l := range t.Effects.Writes {
		before := p.State.Get(l)
		if before == nil {
			continue // its scope begins inside t
		}
		after := g.fresh(l.Name, l.Type)
		p.State = p.State.with(l, after)
		cut.Forgotten = append(cut.Forgotten, Binding{l, after})

		kept := formula.True
		switch {
		case l == g.Program.Consumed:
			kept = g.withinInput(before, after, p)
		case l == g.Program.Outputs:
			kept = extends(after, before)
		case l.Type.Depth > 0:
			if depths == nil {
				depths = writeDepths(t)
			}
			kept = sameShape(after, before, depths[l], "k")
		}
		p.Path = p.Path.assuming("frame", lang.Span{}, kept)
	}
	return p, cut
}

// withinInput says that a count of integers read is at least least, and no more than there are.
func (g *generator) withinInput(least, read *formula.Term, p Point) *formula.Term {
	return formula.And(formula.Le(least, read), formula.Le(read, formula.Len(p.State.Get(g.Program.Inputs))))
}

func extends(longer, prefix *formula.Term) *formula.Term {
	k := formula.Bound("k", formula.IntSort)
	return formula.And(formula.Le(formula.Len(prefix), formula.Len(longer)),
		formula.Forall(k, formula.Eq(formula.Get(longer, k), formula.Get(prefix, k)), formula.Zero, formula.Len(prefix)))
}

// sameShape says that two arrays have the same lengths, down to depth levels.
func sameShape(a, b *formula.Term, depth int, name string) *formula.Term {
	if depth == 0 {
		return formula.True
	}
	k := formula.Bound(name, formula.IntSort)
	rows := sameShape(formula.Get(a, k), formula.Get(b, k), depth-1, name+"'")
	return formula.And(formula.Eq(formula.Len(a), formula.Len(b)), formula.Forall(k, rows, formula.Zero, formula.Len(a)))
}

// writeDepths returns the least Depth of the updates of each location that t
// can run, in its callees too.
func writeDepths(t *semantics.Term) map[*semantics.Location]int {
	depths := map[*semantics.Location]int{}
	entered := map[*semantics.Routine]bool{}
	var walk func(*semantics.Term)
	walk = func(t *semantics.Term) {
		switch {
		case t.Effects.State < 2:
		case t.Body != nil:
			walk(t.Body)
		case t.Kind == semantics.Update:
			if depth, seen := depths[t.Location]; !seen || t.Depth < depth {
				depths[t.Location] = t.Depth
			}
		case t.Kind == semantics.Call:
			if !entered[t.Routine] {
				entered[t.Routine] = true
				walk(t.Routine.Body)
			}
		case t.Kind == semantics.Unknown:
			for _, l := range t.Effects.Writes {
				depths[l] = 0
			}
		default:
			for _, part := range t.Parts {
				walk(part)
			}
		}
	}
	walk(t)
	return depths
}
