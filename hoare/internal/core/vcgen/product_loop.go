package vcgen

// This file has the rules of an equiv for loops.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Loop is one execution of a loop that is read as a single round.
//
// In the formulas of a Product, the symbols of Forgotten stand for the state at
// which the last round starts; if there is no last round, the first. So the
// loop runs for ever where that round reaches Next. The paths of Round and Next
// are true of every round, so they also serve for an induction.
type Loop struct {
	*Cut
	Head  Point       // where a round starts
	Next  *Point      // where it ends, if another follows; nil if none can
	Round *Hypothesis // all ways through it, joined
	Inner []*Loop     // in order, without those inside them
	Ends  bool        // by its measure or its range
}

// Limits on writing out a loop that may turn out not to end.
const (
	maxFoldedRounds   = 5000 // while its guard is a constant
	maxDoubtfulRounds = 64   // while it is not
	maxFoldedWork     = 100_000
	maxFailures       = 2 // of one loop of the source
)

func (s *side) peels(t *semantics.Term) bool { return s.plan.Peel != nil && s.plan.Peel(s.index, t) }

func (s *side) noteRepeating(t *semantics.Term) {
	if all := &s.product.Repeating[s.index]; !slices.Contains(*all, t) {
		*all = append(*all, t)
	}
}

func (s *side) repeat(source *semantics.Term, p Point) flow {
	t := source
	if spec := *t.Loop; (len(spec.Invariants) > 0 || spec.Measure != nil) && s.passesOver() {
		bare := *t
		spec.Invariants, spec.Measure = nil, nil
		bare.Loop, t = &spec, &bare
	}
	p = *s.establish(t.Loop.Invariants, p, claim{lang.InvariantOnEntry, "loop", t})
	if (s.plan.Fold || s.plan.Bound > 0) && s.endless[source] < maxFailures {
		if out, ended := s.writeOut(t, p); ended {
			return out
		}
		s.endless[source]++
	}
	s.noteRepeating(source)
	if !s.peels(source) {
		return s.lastRound(t, p)
	}
	s.writtenOut++
	defer func() { s.writtenOut-- }()
	out, next := s.round(t, p)
	if next == nil {
		return out
	}
	return s.either(out, s.lastRound(t, *next))
}

// writeOut follows a loop round by round. If that does not come to an end, it
// leaves no trace.
func (s *side) writeOut(t *semantics.Term, p Point) (out flow, ended bool) {
	proof, product, loops, work := *s.proof, *s.product, s.loops, s.work
	s.writtenOut++
	defer func() { s.writtenOut-- }()
	var leaving []*Point
	next, doubtful := &p, 0
	for rounds := 0; next != nil; rounds++ {
		folding := s.plan.Fold && rounds < maxFoldedRounds && doubtful < maxDoubtfulRounds && s.work-work < maxFoldedWork
		if !folding && rounds > s.plan.Bound {
			break
		}
		var round flow
		before := next.State
		if round, next = s.round(t, *next); next != nil && !slices.ContainsFunc(next.State.Since(before), isConstant) {
			doubtful = maxDoubtfulRounds // nothing counts towards an end
		}
		if out.raised = append(out.raised, round.raised...); round.normal != nil {
			leaving, doubtful = append(leaving, round.normal), doubtful+1
		}
	}
	switch {
	case next == nil:
	case s.plan.Truncated:
		s.proof.Truncated = true
	case s.plan.Bound > 0 && s.plan.Unreachable(next.Path):
		s.require(lang.Obligation{Kind: lang.Termination, At: t.Span}, "unwinding", t, next.Path, formula.False)
	default:
		proof.Uses = s.proof.Uses // each is noted only once
		*s.proof, *s.product, s.loops = proof, product, loops
		return flow{}, false
	}
	s.product.WrittenOut++
	out.normal = s.joinAll(leaving)
	return out, true
}

func isConstant(b Binding) bool {
	return b.Value.Op == formula.OpInt || b.Value == formula.True || b.Value == formula.False
}

// guard returns the ways out of a loop at its guard, and the way in.
func (g *generator) guard(t *semantics.Term, p *Point) (out flow, enter *Point) {
	out = g.apply(t.Parts[0], ordinary(p))
	enter, out.normal = split(out.normal)
	return out, enter
}

// lastRound reads a loop as a Loop.
func (s *side) lastRound(t *semantics.Term, p Point) flow {
	atOnce, enter := s.guard(t, &p)
	if enter == nil {
		return atOnce
	}
	if s.plan.Rotate {
		p = *enter
	}
	head, cut := s.head(t, p)
	if s.plan.Rotate {
		if _, enter = s.guard(t, &head); enter == nil {
			return atOnce
		}
		head = *enter
	} else {
		head.Path = head.Path.assuming("no round", t.Span, unchangedUnless(enter.Path, cut))
		atOnce = flow{}
	}

	loop := &Loop{Cut: cut, Head: head, Ends: t.Loop.Measure != nil || t.Loop.Counter != nil}
	outer := s.loops
	s.loops = nil
	s.nesting++
	out, next := s.round(t, head)
	if s.plan.Doubled[s.index] && s.nesting == 1 && next != nil {
		var second flow
		second, next = s.round(t, *next)
		out = s.either(out, second)
	}
	s.nesting--
	if s.plan.Rotate {
		var late flow
		late, next = s.guard(t, next)
		out = s.either(out, late)
	}
	loop.Next, loop.Inner, s.loops = next, s.loops, append(outer, loop)
	loop.Round = s.allPaths(out, next)
	if !loop.Ends {
		out.diverge(next)
	}
	return s.either(atOnce, out)
}

// unchangedUnless says that a loop changes nothing unless its first round
// follows the path entering.
func unchangedUnless(entering *Hypothesis, cut *Cut) *formula.Term {
	guards, facts := entering.since(cut.Before.Path)
	if len(facts) > 0 { // they define symbols of the guards
		return formula.True
	}
	var same []*formula.Term
	for _, b := range cut.Forgotten {
		same = append(same, formula.Eq(b.Value, cut.Before.State.Get(b.Location)))
	}
	return formula.Or(formula.And(guards...), formula.And(same...))
}

// allPaths joins the paths of every way out of a round.
func (g *generator) allPaths(out flow, next *Point) *Hypothesis {
	var points []*Point
	add := func(p *Point) {
		if p != nil {
			points = append(points, &Point{Path: p.Path})
		}
	}
	add(out.normal)
	for _, exit := range out.raised {
		add(&exit.Point)
	}
	add(next)
	if len(points) == 0 {
		return nil
	}
	return g.joinAll(points).Path
}
