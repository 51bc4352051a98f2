package vcgen

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

// A Hypothesis is the last of a list of facts, and stands for the whole list:
// a path. Paths share their beginnings, and nil is the empty one.
//
// A guard is a fact that chose the path. Any two paths that are alive at one
// time have guards that exclude each other, which lets a join tell them apart.
type Hypothesis struct {
	Earlier *Hypothesis
	Formula *formula.Term
	Origin  string    // such as "precondition", "invariant" or "branch"
	Span    lang.Span // empty if it has no one place
	Guard   bool
	length  int
}

// Len returns the number of facts on the path.
func (h *Hypothesis) Len() int {
	if h == nil {
		return 0
	}
	return h.length
}

// Formulas returns the facts of the path, oldest first.
func (h *Hypothesis) Formulas() []*formula.Term {
	facts := make([]*formula.Term, h.Len())
	for ; h != nil; h = h.Earlier {
		facts[h.length-1] = h.Formula
	}
	return facts
}

// Reached returns a formula that holds in the runs that follow the path.
func (h *Hypothesis) Reached() *formula.Term {
	guards, _ := h.since(nil)
	return formula.And(guards...)
}

func (h *Hypothesis) extend(next Hypothesis) *Hypothesis {
	if next.Formula == formula.True {
		return h
	}
	next.Earlier, next.length = h, h.Len()+1
	return &next
}

func (h *Hypothesis) assuming(origin string, at lang.Span, fact *formula.Term) *Hypothesis {
	return h.extend(Hypothesis{Formula: fact, Origin: origin, Span: at})
}

func (h *Hypothesis) guarded(guard *formula.Term) *Hypothesis {
	return h.extend(Hypothesis{Formula: guard, Origin: "branch", Guard: true})
}

// since returns the guards and the other facts that h has beyond its ancestor.
func (h *Hypothesis) since(ancestor *Hypothesis) (guards, facts []*formula.Term) {
	for ; h != ancestor; h = h.Earlier {
		if h.Guard {
			guards = append(guards, h.Formula)
		} else {
			facts = append(facts, h.Formula)
		}
	}
	slices.Reverse(guards)
	slices.Reverse(facts)
	return guards, facts
}

func commonAncestor(a, b *Hypothesis) *Hypothesis {
	for a != b {
		if a.Len() < b.Len() {
			a, b = b, a
		}
		a = a.Earlier
	}
	return a
}

// A Point is an assertion of the Hoare proof: what is known, what each
// location holds, and the value that is passed on.
type Point struct {
	Path  *Hypothesis
	State *State
	value *symbolic
}

func (p Point) giving(v *symbolic) *Point {
	p.value = v
	return &p
}

// where returns the part of p in which guard holds, or nil if there is none.
func (p Point) where(guard *formula.Term) *Point {
	if guard == formula.False {
		return nil
	}
	p.Path = p.Path.guarded(guard)
	return &p
}

// joinPaths returns the disjunction of two paths, and a formula that holds on
// a but not on b.
func (g *generator) joinPaths(a, b *Hypothesis) (joined *Hypothesis, selector *formula.Term) {
	joined = commonAncestor(a, b)
	guardsA, factsA := a.since(joined)
	guardsB, factsB := b.since(joined)
	if len(guardsA) > 0 && len(guardsB) > 0 && guardsB[0] == formula.Not(guardsA[0]) {
		selector, guardsA, guardsB = guardsA[0], guardsA[1:], guardsB[1:]
	} else {
		selector, guardsA = g.bundle("path", guardsA), nil
	}
	joined = joined.extend(Hypothesis{
		Formula: formula.Ite(selector, g.bundle("path", guardsA), g.bundle("path", guardsB)), Origin: "join", Guard: true,
	})
	joined = joined.assuming("join", lang.Span{}, formula.Implies(selector, g.bundle("facts", factsA)))
	joined = joined.assuming("join", lang.Span{}, formula.Implies(formula.Not(selector), g.bundle("facts", factsB)))
	return joined, selector
}

// bundle is the conjunction of parts, named if later joins could nest it.
func (g *generator) bundle(name string, parts []*formula.Term) *formula.Term {
	if len(parts) > 2*len(run{}) {
		parts = g.inRuns(name, parts)
	}
	switch all := formula.And(parts...); all.Op {
	case formula.OpAnd, formula.OpOr, formula.OpImplies, formula.OpIte:
		return g.named(name, all)
	default:
		return all
	}
}

// A run is some consecutive facts of a path.
type run [64]*formula.Term

// inRuns names each whole run of parts once, since many long paths begin alike.
func (g *generator) inRuns(name string, parts []*formula.Term) (shorter []*formula.Term) {
	for ; len(parts) >= len(run{}); parts = parts[len(run{}):] {
		r := run(parts)
		if g.runs[r] == nil {
			g.runs[r] = g.bundle(name, parts[:len(r)])
		}
		shorter = append(shorter, g.runs[r])
	}
	return append(shorter, parts...)
}

// join is the disjunction of two points, either of which may be nil.
func (g *generator) join(a, b *Point) *Point {
	if a == nil {
		return b
	}
	if b == nil {
		return a
	}
	path, selector := g.joinPaths(a.Path, b.Path)
	return &Point{Path: path, State: g.joinStates(selector, a.State, b.State), value: joinValues(selector, a.value, b.value)}
}

// joinAll joins from the last point back. Neighbours share most of their
// paths, so in that order the work is linear.
func (g *generator) joinAll(points []*Point) *Point {
	var joined *Point
	for _, p := range slices.Backward(points) {
		joined = g.join(p, joined)
	}
	return joined
}

// Failure returns facts that hold exactly where one of the conditions fails.
func Failure(conditions []*Condition) []*formula.Term {
	if len(conditions) == 0 {
		return []*formula.Term{formula.False}
	}
	// Going back, fails says that a later condition fails, given the facts of shared.
	shared, fails := conditions[len(conditions)-1].Path, formula.False
	beyond := func(h, ancestor *Hypothesis, last *formula.Term) *formula.Term {
		guards, facts := h.since(ancestor)
		return formula.And(slices.Concat(guards, facts, []*formula.Term{last})...)
	}
	for _, c := range slices.Backward(conditions) {
		ancestor := commonAncestor(c.Path, shared)
		fails = formula.Or(beyond(c.Path, ancestor, formula.Not(c.Goal)), beyond(shared, ancestor, fails))
		shared = ancestor
	}
	return append(shared.Formulas(), fails)
}
