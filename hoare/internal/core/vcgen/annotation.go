package vcgen

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A claim says why conjuncts must hold: which rule asks it, of which term.
type claim struct {
	kind lang.ObligationKind
	rule string
	term *semantics.Term
}

// value returns what an annotation or a function's body is at p, and requires
// that it is well defined there. Such a term neither writes nor throws.
func (g *generator) value(t *semantics.Term, p Point) *formula.Term {
	if t.Kind == semantics.Located {
		t = t.Body
	}
	step := g.step
	g.step = nil
	v := g.rule(t, *p.giving(unit)).normal.value.term
	g.step = step
	return v
}

func (g *generator) values(terms []*semantics.Term, p Point) []*formula.Term {
	all := make([]*formula.Term, len(terms))
	for i, t := range terms {
		all[i] = g.value(t, p)
	}
	return all
}

// quietly runs read without leaving conditions.
func (g *generator) quietly(read func()) {
	quiet := g.quiet
	g.quiet = true
	read()
	g.quiet = quiet
}

// establish requires each conjunct at p, and returns p with them known.
func (g *generator) establish(conjuncts []*semantics.Term, p Point, why claim) *Point {
	for _, conjunct := range conjuncts {
		holds := g.value(conjunct, p)
		g.require(lang.Obligation{Kind: why.kind, At: conjunct.Span}, why.rule, why.term, p.Path, holds)
		p.Path = g.proved(p.Path, string(why.kind), conjunct.Span, holds)
	}
	return &p
}

// proved adds what a condition has just required. A run needs no such help.
func (g *generator) proved(path *Hypothesis, origin string, at lang.Span, fact *formula.Term) *Hypothesis {
	if g.unrolling() {
		return path
	}
	return path.assuming(origin, at, fact)
}

// suppose returns p with each conjunct known, and requires that it is well defined.
func (g *generator) suppose(origin string, conjuncts []*semantics.Term, p Point) *Point {
	for _, conjunct := range conjuncts {
		p.Path = p.Path.assuming(origin, conjunct.Span, g.value(conjunct, p))
	}
	return &p
}

// relyOn is suppose for conjuncts that are established elsewhere.
func (g *generator) relyOn(origin string, conjuncts []*semantics.Term, p Point) (known *Point) {
	g.quietly(func() { known = g.suppose(origin, conjuncts, p) })
	return known
}

// decreasing says that the first part that changes gets smaller, and was not
// negative. Tuples of different lengths are compared on the shorter.
func decreasing(before, after []*formula.Term) *formula.Term {
	smaller := formula.False
	for i := min(len(before), len(after)) - 1; i >= 0; i-- {
		smaller = formula.Or(
			formula.And(formula.Lt(after[i], before[i]), formula.Le(formula.Zero, before[i])),
			formula.And(formula.Eq(after[i], before[i]), smaller))
	}
	return smaller
}

// bind brings a variable into scope whose name is not yet taken.
func (g *generator) bind(l *semantics.Location) *formula.Term {
	name := l.Name
	for slices.ContainsFunc(g.bound, func(v *formula.Term) bool { return v.Name == name }) {
		name += "'"
	}
	g.bound = append(g.bound, formula.Bound(name, l.Type))
	return g.bound[len(g.bound)-1]
}

func (g *generator) quantifier(t *semantics.Term, p Point) flow {
	bounds, body := p.value.flatten(t.From), t.Parts[0]
	at := func(v *formula.Term) Point { return Point{p.Path, p.State.with(t.Location, v), unit} }

	v := g.bind(t.Location)
	var round flow
	g.quietly(func() { round = g.rule(body, at(v)) })
	g.bound = g.bound[:len(g.bound)-1]

	holds, quantify := formula.False, formula.Forall
	if round.normal != nil {
		holds = round.normal.value.term
	}
	if t.Kind == semantics.Exists {
		quantify = formula.Exists
	}
	out := ordinary(&p)
	if len(round.raised) > 0 {
		out = g.firstDecisive(t, p, v, round, bounds)
	}
	if out.normal != nil {
		out.normal = out.normal.giving(data(quantify(v, holds, bounds...)))
	}

	if !g.quiet { // the body's own obligations, for any one value in the range
		instance := at(g.fresh(t.Location.Name, t.Location.Type))
		if chosen := instance.State.Get(t.Location); len(bounds) > 0 {
			instance.Path = instance.Path.guarded(formula.And(formula.Le(bounds[0], chosen), formula.Lt(chosen, bounds[1])))
		}
		g.rule(body, instance)
	}
	return out
}

// firstDecisive gives the exits of a quantifier in code, whose body, for the
// variable v, does round. It throws if the first value that does not let it go
// on makes the body throw.
func (g *generator) firstDecisive(t *semantics.Term, p Point, v *formula.Term, round flow, bounds []*formula.Term) flow {
	start, lo, hi := p.Path, bounds[0], bounds[1]
	reaching := func(end Point) *formula.Term {
		guards, _ := end.Path.since(start)
		return formula.And(guards...)
	}
	endsNormally, goesOn := formula.False, formula.False
	if round.normal != nil {
		endsNormally = reaching(*round.normal)
		goesOn = formula.And(endsNormally, formula.Eq(round.normal.value.term, formula.Bool(t.Kind == semantics.Forall)))
	}
	stop := g.fresh(t.Location.Name, formula.IntSort)
	atStop := func(f *formula.Term) *formula.Term {
		return formula.Substitute(f, map[*formula.Term]*formula.Term{v: stop})
	}
	early := formula.Lt(stop, hi)

	// Such a value exists for any values of the outer variables, so its
	// definition can wait until the outermost quantifier closes.
	definition := formula.And(formula.Le(lo, stop), formula.Le(stop, formula.Max(lo, hi)),
		formula.Forall(v, goesOn, lo, stop), formula.Implies(early, formula.Not(atStop(goesOn))))
	for _, outer := range slices.Backward(g.bound) {
		definition = formula.Forall(outer, definition)
	}
	if g.definitions = append(g.definitions, definition); len(g.bound) == 0 {
		p.Path = p.Path.assuming("first decisive value", t.Span, formula.And(g.definitions...))
		g.definitions = nil
	}

	out := ordinary(p.where(formula.Implies(early, atStop(endsNormally))))
	for _, exit := range round.raised {
		if raising := p.giving(exit.value.mapped(atStop)).where(formula.And(early, atStop(reaching(exit.Point)))); raising != nil {
			out.raised = append(out.raised, Exit{exit.Exception, *raising})
		}
	}
	return out
}
