package refinement

import (
	"math"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

const (
	// concrete is the generation of the terms that only the search needs.
	concrete = 1 << 20
	// maxRange bounds the ranges that are spelt out.
	maxRange = 400
	// sparedRounds are the last rounds of a phase, in which any model will do.
	sparedRounds = 25
	// movesInRound is how far the local search goes from each case.
	movesInRound = 150
)

// The search keeps a term within each of these bounds in turn.
var bounds = []int64{3, 8, 40, 1000}

// A preference is a list of ever weaker wishes about a term. The first is in
// force until it appears in an unsat core.
type preference struct {
	wishes  []*f.Term
	enabled evidence.Switch // zero until the first is told
}

type preferences struct {
	list []*preference
	has  map[*f.Term]bool
}

// search looks for a true model. It keeps small whatever the abstraction finds
// hard, and tells the solver the truth at the values that the solver picks.
func (e *engine) search() error {
	prefs := preferences{has: map[*f.Term]bool{}}
	if e.phase.samples {
		e.settle()
		for _, t := range e.terms {
			e.preferSmall(&prefs, t)
		}
	}
	for e.phase.hasRounds() {
		assuming := e.inForce(&prefs)
		status, err := e.check(assuming)
		switch {
		case err != nil || status == z3.Unknown:
			return err
		case status == z3.Unsat && len(assuming) == 0:
			e.result.Status, e.result.Model, e.result.Method = z3.Unsat, nil, "enumeration"
			return nil
		case status == z3.Unsat:
			if err := e.relax(&prefs); err != nil {
				return err
			}
			continue
		}
		c, err := e.readCase()
		if err != nil {
			return err
		}
		if done := e.concretise(c, &prefs); done {
			break
		}
	}
	return e.ctx.Err()
}

// concretise moves a case towards a true model, and reports whether to stop.
func (e *engine) concretise(c *modelCase, prefs *preferences) (done bool) {
	unmet := false
	for _, t := range c.terms {
		for _, p := range e.preferSmall(prefs, t) {
			unmet = unmet || !c.holds(p.wishes[0])
		}
	}
	// A sample is worth another round to make it small, if there is one to spare.
	if (!unmet || !e.phase.samples || e.phase.rounds < sparedRounds) && e.confirm(c) {
		return true
	}
	if unmet {
		return false
	}
	if e.localSearch(c, movesInRound) {
		return true
	}
	progress, exact := e.repair(c), true
	for _, t := range c.terms {
		told, understood := e.spellOut(c, t)
		progress, exact = progress || told, exact && understood
	}
	if progress || e.compareArguments(c, math.MaxInt) || !exact && e.instantiate(c, 2) {
		return false
	}
	e.result.Plausible = e.phase.instances > 0 && len(e.unsettled) == 0 && e.ctx.Err() == nil &&
		e.verdict(e.result.Model) != z3.Unsat
	if exact && e.result.Plausible { // what cannot be evaluated is a function with no definition
		e.result.Status, e.result.Method = z3.Sat, "model search"
	}
	return true
}

// spellOut tells what t means in the case. It is understood if the case gives
// it its true value, or will after what was told.
func (e *engine) spellOut(c *modelCase, t *f.Term) (told, understood bool) {
	switch {
	case e.phase.instances <= 0:
		return false, false
	case smtlib.Uninterpreted(t):
		return e.fixOperands(c, t), true
	case t.Op == f.OpApply && t.Func.Body != nil:
		if constants, ok := c.constants(t.Args); ok && t.Func.Recursive && e.nodes[t].generation < concrete {
			if l := e.compute(t, constants); !l.Empty() {
				return c.breaks(l) && e.tell(l, nil, concrete), true
			}
		}
		return e.unfold(t, polarityOf(c.holds(t)), math.MaxInt), true
	case !t.IsQuantifier() && !lemma.IsArrayEquality(t):
		return false, true
	case c.holds(t) == (t.Op == f.OpExists):
		return e.witness(t, t), true
	case e.quantifierOf(t).definitional:
		return false, true
	}
	return e.enumerate(c, t)
}

// enumerate instantiates a universal q at every value of its range.
func (e *engine) enumerate(c *modelCase, q *f.Term) (told, understood bool) {
	var lo, hi *big.Int
	switch {
	case lemma.IsArrayEquality(q):
		told = e.tell(lemma.SameLength(q.Args[0], q.Args[1]), q, concrete)
		lo, hi = f.Zero.Value, c.value(f.Len(q.Args[0]))
	default:
		if from, to, ok := q.Bounds(); ok {
			lo, hi = c.value(from), c.value(to)
		}
	}
	if lo == nil || hi == nil {
		return told, false
	}
	for i := range int64(maxRange) {
		at := new(big.Int).Add(lo, big.NewInt(i))
		if at.Cmp(hi) >= 0 {
			return told, true
		}
		told = e.instance(q, f.Big(at), concrete, nil) || told
	}
	return told, false
}

// fixOperands makes a wrongly valued operation linear at the case's values.
func (e *engine) fixOperands(c *modelCase, t *f.Term) bool {
	values, ok := c.constants(t.Args)
	if truth := c.meaning(t); !ok || truth == nil || c.value(t) == nil || truth.Cmp(c.value(t)) == 0 {
		return false
	}
	args := []*f.Term{t.Args[0], values[1]}
	switch {
	case t.Op == f.OpGcd || t.Args[0] == t.Args[1]:
		args = values
	case t.Op == f.OpDivides:
		args = []*f.Term{values[0], t.Args[1]}
	}
	return e.tell(lemma.Fix(t, args), nil, concrete)
}

// constants returns the values of terms, if they are all integers.
func (c *modelCase) constants(terms []*f.Term) ([]*f.Term, bool) {
	values := make([]*f.Term, len(terms))
	for i, t := range terms {
		if t.Sort != f.IntSort || c.value(t) == nil {
			return nil, false
		}
		values[i] = f.Big(c.value(t))
	}
	return values, true
}

// preferSmall adds the preferences that t calls for, and returns the new ones.
func (e *engine) preferSmall(prefs *preferences, t *f.Term) []*preference {
	var small []*f.Term
	switch {
	case t.Op == f.OpLen, e.phase.samples && (t.Op == f.OpSymbol || t.Op == f.OpGet):
		small = append(small, t)
	case t.Op == f.OpDivides:
		small = t.Args[:1]
	case t.Op == f.OpGcd, t.Op == f.OpApply && t.Func.Recursive:
		small = t.Args
	case smtlib.Uninterpreted(t):
		small = t.Args[1:]
	case t.IsQuantifier():
		if lo, hi, ok := t.Bounds(); ok {
			small = []*f.Term{lo, hi}
		}
	}
	before := len(prefs.list)
	for _, u := range small {
		if u.Sort.Depth == 0 && varies(u) && !prefs.has[u] {
			prefs.has[u] = true
			if wishes := e.wishes(u); len(wishes) > 0 {
				prefs.list = append(prefs.list, &preference{wishes: wishes})
			}
		}
	}
	return prefs.list[before:]
}

// varied reports whether the search is for a model that depends on the seed.
func (e *engine) varied() bool {
	return e.phase.samples && e.seed != 0 && e.phase.rounds > sparedRounds
}

func (e *engine) randomTarget() int64 { return e.random.Int64N(24) - 8 }

func (e *engine) wishes(t *f.Term) (wishes []*f.Term) {
	varied := e.varied() && (t.Op == f.OpSymbol || t.Op == f.OpLen || t.Op == f.OpGet)
	if t.Sort == f.BoolSort {
		if varied {
			wishes = append(wishes, lemma.Literal(t, e.random.IntN(2) == 0))
		}
		return wishes
	}
	within := func(n int64) *f.Term { return f.And(f.Le(f.Int(-n), t), f.Le(t, f.Int(n))) }
	limits := bounds
	if varied {
		target := f.Int(e.randomTarget())
		if t.Op == f.OpLen {
			target = f.Int(e.random.Int64N(6))
		}
		side := f.Le(target, t)
		if e.random.IntN(3) == 0 {
			side = f.Le(t, target)
		}
		if limits = bounds[1:]; t.Op != f.OpLen {
			limits = bounds[2:]
		}
		wishes = append(wishes, f.Eq(t, target), f.And(side, within(limits[0])))
	}
	for _, n := range limits {
		if varied {
			n -= e.random.Int64N(n / 4)
		}
		wishes = append(wishes, within(n))
	}
	return wishes
}

func (e *engine) inForce(prefs *preferences) (assuming []evidence.Switch) {
	for _, p := range prefs.list {
		if p.enabled == (evidence.Switch{}) {
			p.enabled = e.session.Wish(p.wishes[0])
		}
		assuming = append(assuming, p.enabled)
	}
	return assuming
}

// relax weakens the preferences that stand in the way of any model.
func (e *engine) relax(prefs *preferences) error {
	needed, err := e.session.Needed()
	blamed := func(p *preference) bool { return needed(p.enabled) }
	if !slices.ContainsFunc(prefs.list, blamed) {
		prefs.list = nil // the next check confirms it, without them
	}
	// Weakening only some keeps samples varied, while there are rounds to spare.
	spare, first := e.varied(), true
	for _, p := range slices.Backward(prefs.list) {
		if blamed(p) && (first || !spare || e.random.IntN(2) == 0) {
			p.wishes, p.enabled, first = p.wishes[1:], evidence.Switch{}, false
		}
	}
	prefs.list = slices.DeleteFunc(prefs.list, func(p *preference) bool { return len(p.wishes) == 0 })
	return err
}
