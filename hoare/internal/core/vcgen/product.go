package vcgen

// This file reads both sides of an equiv from one start. Not ending is one
// more way out, which nothing catches, so each side has exactly one outcome.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Plan says how to read the loops and calls of an equiv. Every plan is sound
// unless it is Truncated; they differ in what can be proved.
type Plan struct {
	// Fold writes out each loop that ends by the folding of constants.
	Fold bool
	// Bound, if positive, writes out each recursion that deeply, and each loop
	// for which Unreachable says that it never has more rounds. What it says
	// is left as a condition.
	Bound       int
	Unreachable func(*Hypothesis) bool
	// Truncated drops the runs that pass Bound, for a search.
	Truncated bool
	// Peel, if set, says which loops and recursive calls of the left (0) and
	// the right (1) side are unfolded once.
	Peel func(side int, t *semantics.Term) bool
	// Rotate reads a loop as its guard, then rounds of the body and the guard.
	Rotate bool
	// Doubled, for each side, takes two rounds of each outermost loop as one.
	Doubled [2]bool
	// Bare passes over the assertions and loop annotations of procedures that
	// have a proof of their own.
	Bare bool
}

// A Product holds both sides of an equiv. The equiv is true if the Conditions
// are valid, those of what it Uses are too, no loop is Unmeasured, and each of
// the Agreements follows from Known and from true facts about the Loops.
type Product struct {
	*Proof
	Known      []*formula.Term
	Agreements []Agreement
	Ends       *formula.Term // both sides end
	Loops      [2][]*Loop    // of each side, in order, without those inside them
	// Repeating are the loops and recursive calls of each side that were not
	// written out in full.
	Repeating  [2][]*semantics.Term
	WrittenOut int  // how many loops and recursive calls were
	Borrows    bool // it uses annotations that a Bare plan would pass over
	// Functions are those that it Uses, and the unknown ones that both sides share.
	Functions map[*formula.Func]bool
}

// An Agreement says that the sides end alike in one respect.
type Agreement struct {
	On     string
	Goal   *formula.Term
	Ending bool // it is about whether they end at all
}

const maxProductWork = 400_000

// never is the exception that stands for not ending.
var never = &semantics.Exception{Name: "never"}

// The codes of outcomes. That of an exception is its index.
var (
	endsNormally = formula.Int(-1)
	doesNotEnd   = formula.Int(-2)
)

func codeOf(e *semantics.Exception) *formula.Term {
	if e == never {
		return doesNotEnd
	}
	return formula.Int(int64(e.Index()))
}

// A side has the rules that differ in an equiv.
type side struct {
	*generator
	plan     Plan
	product  *Product
	printed  *semantics.Location
	unknowns map[unknownKey]*formula.Func // shared by both sides
	words    map[string]int64             // likewise

	index    int
	loops    []*Loop                 // so far, in the innermost loop that is not written out
	nesting  int                     // of such loops
	borrowed bool                    // inside a procedure that has a proof of its own
	endless  map[*semantics.Term]int // how often writing a loop out has failed
}

// Product reads an equiv. The Theory must be that of its Program.
func (th *Theory) Product(e *semantics.Equivalence, plan Plan) (_ *Product, err error) {
	defer recoverTooLarge(&err)
	g := th.newGenerator(th.Program.Main, Options{MaxWork: maxProductWork})
	start := g.equivStart(e)
	product := &Product{Proof: g.proof, Functions: map[*formula.Func]bool{}}
	g.side = &side{
		generator: g, plan: plan, product: product, printed: e.Printed,
		unknowns: map[unknownKey]*formula.Func{}, words: map[string]int64{}, endless: map[*semantics.Term]int{},
	}
	var ends [2]ending
	for i, t := range []*semantics.Term{e.Left, e.Right} {
		g.side.index, g.side.loops = i, nil
		ends[i] = g.ending(g.rule(t, start), start)
		product.Loops[i] = g.side.loops
	}
	for _, r := range product.Uses {
		product.Functions[th.functions[r]] = true
	}
	product.Known = Together(ends[0].Path, ends[1].Path)
	product.compare(e, ends[0], ends[1])
	return product, nil
}

// Together returns the facts of two paths, oldest first.
func Together(a, b *Hypothesis) []*formula.Term {
	return append(a.Formulas(), b.Formulas()[commonAncestor(a, b).Len():]...)
}

// equivStart is any state that meets the precondition. Nothing has been read
// or printed, unless the precondition speaks of that.
func (g *generator) equivStart(e *semantics.Equivalence) Point {
	main := g.Program.Main
	p := g.arbitraryStart(main)
	p.State = p.State.with(e.Printed, g.fresh(e.Printed.Name, formula.IntSort))
	for _, l := range []*semantics.Location{g.Program.Consumed, g.Program.Outputs} {
		if slices.ContainsFunc(main.Requires, func(t *semantics.Term) bool { return slices.Contains(t.Effects.Reads, l) }) {
			p.State = p.State.with(l, g.fresh(l.Name, l.Type))
		}
	}
	if read := p.State.Get(g.Program.Consumed); read != formula.Zero {
		p.Path = p.Path.assuming("input", lang.Span{}, g.withinInput(formula.Zero, read, p))
	}
	g.frame.entry = p.State
	g.proof.Start = *g.suppose("precondition", main.Requires, p)
	return g.proof.Start
}

// An ending joins all ways out of a side. Its value is the outcome's code.
type ending struct {
	Point
	thrown []Exit // one for each exception
}

func (g *generator) ending(out flow, start Point) ending {
	var end ending
	var points []*Point
	for len(out.raised) > 0 {
		e := out.raised[0].Exception
		var raising *Point
		raising, out.raised = g.take(e, out.raised)
		if points = append(points, raising.giving(data(codeOf(e)))); e != never {
			end.thrown = append(end.thrown, Exit{e, *raising})
		}
	}
	if out.normal != nil {
		points = append(points, out.normal.giving(data(endsNormally)))
	}
	joined := g.joinAll(points)
	if joined == nil { // every run was truncated, or meets a false condition
		joined = start.giving(data(doesNotEnd))
		joined.Path = joined.Path.guarded(formula.False)
	}
	end.Point = *joined
	return end
}

func (p *Product) compare(e *semantics.Equivalence, left, right ending) {
	a, b := left.value.term, right.value.term
	p.Ends = formula.And(formula.Ne(a, doesNotEnd), formula.Ne(b, doesNotEnd))
	agree := func(on string, goal *formula.Term) {
		if goal != formula.True {
			p.Agreements = append(p.Agreements, Agreement{On: on, Goal: goal})
		}
	}
	p.Agreements = []Agreement{{"whether they end", formula.Eq(formula.Eq(a, doesNotEnd), formula.Eq(b, doesNotEnd)), true}}
	agree("the exception", formula.Implies(p.Ends, formula.Eq(a, b)))
	for _, x := range left.thrown {
		for _, y := range right.thrown {
			if x.Exception != y.Exception {
				continue
			}
			both := formula.And(formula.Eq(a, codeOf(x.Exception)), formula.Eq(b, codeOf(x.Exception)))
			for i, carried := range x.Payload() {
				agree("the values of "+x.Exception.Name, formula.Implies(both, formula.Eq(carried, y.Payload()[i])))
			}
		}
	}
	same := func(l *semantics.Location) *formula.Term {
		return formula.Implies(p.Ends, formula.Eq(left.State.Get(l), right.State.Get(l)))
	}
	for _, l := range e.Compared {
		agree("the final value of "+l.Name, same(l))
	}
	agree("the input consumed", same(e.Program.Consumed))
	agree("the text printed", same(e.Printed))
}

// rule is the rule of t in an equiv, if it is not the usual one.
func (s *side) rule(t *semantics.Term, p Point) (out flow, applies bool) {
	switch t.Kind {
	case semantics.Output:
		return ordinary(s.print(t, s.write(t, p))), true
	case semantics.Unknown:
		return s.unknown(t, t.Name, p), true
	case semantics.Assume:
		return s.assume(t, p), true
	case semantics.Assert:
		return ordinary(&p), s.passesOver()
	case semantics.Loop:
		if !s.mustEnd {
			return s.repeat(t, p), true
		}
	case semantics.Call:
		// A contract does not say where an assumption stops the lemma.
		if t.Routine.Proc.Kind != lang.Lemma || reachesAssume(t, map[*semantics.Term]bool{}) {
			return s.callBody(t, p), true
		}
	}
	return flow{}, false
}

func reachesAssume(t *semantics.Term, seen map[*semantics.Term]bool) bool {
	if t == nil || seen[t] || t.Effects.Marks&semantics.MayNotEnd == 0 {
		return false
	}
	seen[t] = true
	return t.Kind == semantics.Assume || reachesAssume(t.Body, seen) || t.Routine != nil && reachesAssume(t.Routine.Body, seen) ||
		slices.ContainsFunc(t.Parts, func(part *semantics.Term) bool { return reachesAssume(part, seen) })
}

// passesOver reports whether an annotation here is neither proved nor used.
func (s *side) passesOver() bool {
	s.product.Borrows = s.product.Borrows || s.borrowed && !s.plan.Bare
	return s.borrowed && s.plan.Bare
}

// assume does not end where a conjunct is false.
func (s *side) assume(t *semantics.Term, p Point) flow {
	out := ordinary(&p)
	for _, conjunct := range t.Parts {
		if out.normal != nil {
			holds := s.value(conjunct, *out.normal)
			out.diverge(out.normal.where(formula.Not(holds)))
			out.normal = out.normal.where(holds)
		}
	}
	return out
}

// diverge adds the runs that reach p, which may be nil, as ones that do not end.
func (f *flow) diverge(p *Point) {
	if p != nil {
		f.raised = append(f.raised, Exit{never, *p.giving(unit)})
	}
}
