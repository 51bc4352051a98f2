// Package refinement decides satisfiability by refinement. Z3 sees only linear
// arithmetic with uninterpreted functions. Each model that it finds is one
// case of the problem: either formula.Eval confirms it, or a strategy finds
// lemmas about quantifiers, functions, arrays or non-linear arithmetic that
// bear on that case, and Z3 is asked again.
//
// The strategies are not trusted. Besides the facts, the solver is told only
// values of type lemma.Lemma, and that is all that Unsat rests on.
package refinement

import (
	"context"
	"math/rand/v2"
	"slices"

	f "github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/lemma"
	"github.com/impexc/impexc/internal/core/smtlib"
	"github.com/impexc/impexc/internal/core/z3"
)

// A Result is what Solve found.
type Result struct {
	Status z3.Status
	Model  f.Model // the latest candidate, unless Unsat
	// Plausible says that the Model of an Unknown breaks no fact and no
	// instance, but some fact has a quantifier that cannot be evaluated.
	Plausible  bool
	Method     string
	Identities []string
}

// Solve tries to decide the facts in an empty session.
// The Model of the Result may be of use even if there is an error.
func Solve(ctx context.Context, session *z3.Session, facts []*f.Term, seed int, phase Phase) (Result, error) {
	e := &engine{
		ctx: ctx, session: session, seed: seed, facts: facts, phase: phase,
		encoder: smtlib.NewEncoder(smtlib.Abstract), ring: lemma.NewRing(),
		random: rand.New(rand.NewPCG(uint64(seed), 0)),
		nodes:  map[*f.Term]*node{}, told: map[*f.Term]bool{}, families: families{}, framed: map[[2]*f.Term]bool{},
		result: Result{Method: "linear arithmetic"},
	}
	for _, fact := range facts {
		e.encoder.Assert(fact)
		e.register(fact, positive, 0)
	}
	e.phase.volume += volumePerTerm * len(e.terms)
	run := e.refute
	if phase.searches {
		run = e.search
	}
	err := run()
	return e.result, err
}

type engine struct {
	ctx     context.Context
	session *z3.Session
	encoder *smtlib.Encoder
	ring    *lemma.Ring
	seed    int
	random  *rand.Rand
	facts   []*f.Term
	phase   Phase // what is left of it
	result  Result

	nodes       map[*f.Term]*node // the terms in play
	terms       []*f.Term         // the same, oldest first
	unsettled   []*f.Term         // terms whose defining lemmas are yet to be told
	told        map[*f.Term]bool  // lemmas
	declared    int               // how many terms have been looked at for the next two
	opaque      []*f.Term         // those whose values are read from models
	opaqueTexts []string
	families    families
	framed      map[[2]*f.Term]bool // pairs of calls
	witnesses   []*f.Term
	identities  []identity
	symbols     []*f.Term
	unevaluable int // how many facts could not be evaluated
	uncomputed  int // how many calls in a row were not evaluated
}

// tell gives the solver a lemma, and reports whether it is new. The lemma's
// body counts as part of each case that involves its owner, which may be nil.
func (e *engine) tell(l lemma.Lemma, owner *f.Term, generation int) bool {
	text := l.Formula()
	if text == f.True || e.told[text] {
		return false
	}
	e.told[text] = true
	e.encoder.Assert(text)
	sign := none
	if owner != nil {
		sign = positive
		e.nodes[owner].lemmas = append(e.nodes[owner].lemmas, l)
	}
	e.register(l.Guard(), none, generation)
	e.register(l.Body(), sign, generation)
	return true
}

func (e *engine) check(assuming []string) (z3.Status, error) {
	e.settle()
	for ; e.declared < len(e.terms); e.declared++ {
		if t := e.terms[e.declared]; opaque(t) {
			e.opaque, e.opaqueTexts = append(e.opaque, t), append(e.opaqueTexts, e.encoder.Term(t))
		}
	}
	e.phase.rounds--
	e.phase.volume -= len(e.terms)
	e.session.Send(e.encoder.Flush())
	resources := e.phase.resources + resourcesPerTerm*len(e.terms)
	answer, err := e.session.Check(z3.Limits{Resources: resources, Seed: e.seed, Assuming: assuming})
	return answer.Status, err
}

// refute adds lemmas until the facts are decided, or it has none left to add.
func (e *engine) refute() error {
	generation := 1
	for first := true; ; first = false {
		status, err := e.check(e.identitySwitches())
		if err != nil || status == z3.Unknown {
			return err
		}
		if status == z3.Unsat {
			return e.proved()
		}
		c, err := e.readCase()
		if err != nil || e.confirm(c) || !e.phase.hasRounds() {
			return err
		}
		// At first it pays to instantiate for all cases at once.
		if first && e.instantiate(nil, generation) {
			continue
		}
		if !e.refine(c, &generation) {
			return e.ctx.Err()
		}
	}
}

// refine tries the strategies on a case, cheapest first, until one has a lemma.
// Only when all fail does it allow a later generation.
func (e *engine) refine(c *modelCase, generation *int) bool {
	deepen := func(limit int) bool {
		for *generation < min(limit, e.phase.generations) {
			if *generation++; e.instantiate(c, *generation) {
				return true
			}
		}
		return false
	}
	repaired := e.repair(c)
	if e.instantiate(c, *generation) || e.frameCalls(c, *generation+1, c.sameOrigin) ||
		e.deduce(c, stated) || e.deduce(c, congruent) || deepen(2) || e.exhaustResidues(c, stated) || e.splitResidues(c) || repaired {
		return true
	}
	if e.wander(c, e.phase.moves) {
		return false
	}
	if e.introduceDivisors(c) {
		return true
	}
	ordered := e.orderProducts(c)
	return e.deduce(c, tight) || ordered || e.exhaustResidues(c, tight) || e.compareArguments(c, *generation-1) ||
		e.frameCalls(c, *generation-1, func(_, _ *f.Term) bool { return true }) || deepen(e.phase.generations)
}

func (e *engine) proved() error {
	e.result.Status, e.result.Model = z3.Unsat, nil
	if len(e.identities) == 0 {
		return nil
	}
	core, err := e.session.UnsatCore()
	for _, id := range e.identities {
		if slices.Contains(core, id.enabled) {
			e.result.Method = "algebra"
			e.result.Identities = append(e.result.Identities, e.ring.Explain(id.Identity)...)
		}
	}
	return err
}

// assumption returns the name of a new Boolean constant that implies p.
func (e *engine) assumption(p *f.Term) string {
	enabled := lemma.Fresh("assumed", f.BoolSort)
	e.encoder.Assert(f.Implies(enabled, p))
	return e.encoder.Term(enabled)
}
