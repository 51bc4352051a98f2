// Package refinement decides satisfiability by refinement. Z3 sees only linear
// arithmetic with uninterpreted functions. Each model that it finds is one
// case of the problem: either formula.Eval confirms it, or a strategy finds
// lemmas about quantifiers, functions, arrays or non-linear arithmetic that
// bear on that case, and Z3 is asked again.
//
// The strategies are not trusted: a session takes only checked lemmas.
package refinement

import (
	"context"
	"math/rand/v2"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// A Result is what Solve found.
type Result struct {
	Status z3.Status
	Valid  evidence.Valid // if Unsat
	Model  f.Model        // the latest candidate, unless Unsat
	// Plausible says that the Model of an Unknown breaks no fact and no
	// instance, but some fact has a quantifier that cannot be evaluated.
	Plausible  bool
	Method     string
	Identities []string
	Lemmas     []lemma.Lemma // all that the solver was told, oldest first
}

// Solve tries to decide the Negation of a problem.
// The Model of the Result may be of use even if there is an error.
func Solve(ctx context.Context, solver *evidence.Solver, problem evidence.Problem, seed int, phase Phase) (Result, error) {
	e := &engine{
		ctx: ctx, seed: seed, facts: problem.Negation(), phase: phase, ring: lemma.NewRing(),
		random: rand.New(rand.NewPCG(uint64(seed), 0)),
		nodes:  map[*f.Term]*node{}, told: map[*f.Term]bool{}, families: families{}, framed: map[[2]*f.Term]bool{},
		result: Result{Method: "linear arithmetic"},
	}
	for _, fact := range e.facts {
		e.register(fact, positive, 0)
	}
	e.phase.volume += volumePerTerm * len(e.terms)
	err := solver.With(ctx, problem, smtlib.Abstract, func(session *evidence.Session) error {
		if e.session = session; phase.searches {
			return e.search()
		}
		return e.refute()
	})
	return e.result, err
}

type engine struct {
	ctx     context.Context
	session *evidence.Session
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
	declared    int               // how many of terms have been searched for opaque ones
	opaque      []*f.Term         // those whose values are read from models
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
	e.session.Add(l)
	e.result.Lemmas = append(e.result.Lemmas, l)
	sign := none
	if owner != nil {
		sign = positive
		e.nodes[owner].lemmas = append(e.nodes[owner].lemmas, l)
	}
	e.register(l.Guard(), none, generation)
	e.register(l.Body(), sign, generation)
	return true
}

func (e *engine) check(assuming []evidence.Switch) (status z3.Status, err error) {
	e.settle()
	for ; e.declared < len(e.terms); e.declared++ {
		if t := e.terms[e.declared]; opaque(t) {
			e.opaque = append(e.opaque, t)
			e.session.Declare(t)
		}
	}
	e.phase.rounds--
	e.phase.volume -= len(e.terms)
	status, e.result.Valid, err = e.session.Check(e.phase.resources+resourcesPerTerm*len(e.terms), e.seed, assuming...)
	return status, err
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
	if e.localSearch(c, e.phase.moves) {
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
	needed, err := e.session.Needed()
	for _, id := range e.identities {
		if needed(id.enabled) {
			e.result.Method = "algebra"
			e.result.Identities = append(e.result.Identities, explain(e.ring, id.Identity)...)
		}
	}
	return err
}
