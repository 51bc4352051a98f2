// Package invariants guesses invariants and termination measures.
//
// Its input is verification conditions in which each missing invariant is an
// unknown predicate and each missing measure an unknown function: Horn
// clauses. Several sources propose candidates, in stages from cheap to dear,
// and the largest inductive subset is kept (Flanagan and Leino's Houdini).
//
// Nothing here is trusted. A caller must prove a solution again, as it would
// one that a person wrote. The search is bounded by counts of work, so the same
// System gives the same solution unless the context ends first.
package invariants

import (
	"context"
	"slices"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/internal/value"
)

// An Unknown is an invariant or a measure that is sought.
type Unknown struct {
	Func   *f.Func   // stands for it in the clauses
	Params []*f.Term // a symbol for each argument, in which the solution is written
	// Solution is the conjuncts of an invariant, or the parts of a measure.
	// It is empty if none is needed, or none was found.
	Solution []*f.Term
}

// NewUnknown returns the Unknown for fn, whose parameters have distinct names.
func NewUnknown(fn *f.Func) Unknown {
	u := Unknown{Func: fn}
	for _, param := range fn.Params {
		u.Params = append(u.Params, f.Symbol("·"+param.Name, param.Sort))
	}
	return u
}

// at returns t, a formula in u's parameters, for these arguments.
func (u *Unknown) at(t *f.Term, args []*f.Term) *f.Term {
	replace := make(map[*f.Term]*f.Term, len(args))
	for i, param := range u.Params {
		replace[param] = args[i]
	}
	return f.Substitute(t, replace)
}

// A Loop is an unknown invariant.
type Loop struct {
	Unknown
	Visits []Visit
	// States are values of the parameters that runs have had at the loop's
	// head. They only save work and suggest candidates.
	States [][]value.Value
	// ModularStates are those of further runs, in which an input that the
	// clauses use as a modulus was LargePrime.
	ModularStates [][]value.Value
	// Closed says that no conjunct may be added to this loop.
	Closed bool
}

// A Visit is one place in the clauses at which a loop is met.
type Visit struct {
	Entry []*f.Term // the arguments when it is reached
	Head  []*f.Term // at the start of any round, with a fresh symbol for what the loop writes
}

// A Clause says that Goal follows from Path. A Loop's Func may be the whole
// goal, and may occur positively in the path.
type Clause struct {
	Path *vcgen.Hypothesis
	Goal *f.Term
	// Refuted, if set, reports whether the program is wrong, so that no invariant
	// can help. It is given each model that breaks the clause under the
	// invariants found so far, and nil when it is worth a longer search.
	Refuted func(f.Model) bool
}

// A Ranking asks for the measures of one loop, or of routines that call each
// other. They are found together and have the same length.
type Ranking struct {
	Measures []*Unknown
	Loop     *Loop // if it is a loop's, which has the same parameters
	Steps    []Step
}

// A Step is a round or a recursive call, over which a measure must decrease.
type Step struct {
	Path          *vcgen.Hypothesis
	Before, After *f.Term // applications of measures
}

// A System is everything that is sought for one file.
type System struct {
	Loops    []*Loop
	Clauses  []*Clause
	Rankings []*Ranking
	// Scalings are predicates f(x, base) that candidates may use: x is base
	// times a power of some constant.
	Scalings []*f.Func
	// Unsafe is set by Solve if the clauses, with arrays and products left out,
	// are shown to have no solution.
	Unsafe bool
}

// Solve fills in solutions that prove as many clauses as it can, with only the
// conjuncts that those need. When ctx ends it returns what it has. An error is
// a fault of the solver.
func Solve(ctx context.Context, solver *evidence.Solver, system *System) error {
	s := newSearch(ctx, solver, system)
	if deadline, limited := ctx.Deadline(); limited {
		// A search that runs out of time knows the most, so it needs trimming the most.
		const partForTrimming = 5
		var cancel context.CancelFunc
		s.ctx, cancel = context.WithDeadline(ctx, deadline.Add(-time.Until(deadline)/partForTrimming))
		defer cancel()
	}
	s.run()
	s.ctx = ctx
	s.trim()
	return s.err
}

type search struct {
	oracle
	system   *System
	loops    []*loop
	loopOf   map[*f.Func]*loop
	rules    []*clause // those whose goal is an invariant
	open     []*clause // the other clauses that are not proved yet
	proved   []debt
	unranked []*Ranking
	stage    int            // how many have been attempted
	stageOf  map[member]int // in which each known conjunct was found
}

// A loop is a Loop with what the search knows of it.
type loop struct {
	*Loop
	written   []*f.Term // the parameters that it changes and that matter
	steady    []*f.Term // the other parameters that matter
	nonLinear bool      // the clauses are
	clues     clues
	states    []*state
	known     []*f.Term // inductive
	guesses   *guesses  // of the current stage
	revision  int       // counts the changes to known and guesses
}

// A clause is a Clause with the loops that it mentions.
type clause struct {
	*Clause
	facts   []*f.Term
	uses    []*f.Term       // the invariants in its path
	sites   map[int]bool    // which facts have those
	pressed bool            // the prover has had its one long try
	head    *loop           // whose invariant its goal is, or nil
	held    map[*f.Term]int // conjuncts of head, and the revision of uses under which they were proved
}

func newSearch(ctx context.Context, solver *evidence.Solver, system *System) *search {
	s := &search{
		oracle: oracle{ctx: ctx, solver: solver}, system: system, unranked: slices.Clone(system.Rankings),
		loopOf: map[*f.Func]*loop{}, stageOf: map[member]int{},
	}
	for _, l := range system.Loops {
		s.loops = append(s.loops, &loop{Loop: l})
		s.loopOf[l.Func] = s.loops[len(s.loops)-1]
	}
	for _, given := range system.Clauses {
		if c := s.newClause(given); c.head != nil {
			s.rules = append(s.rules, c)
		} else {
			s.open = append(s.open, c)
		}
	}
	return s
}

func (s *search) newClause(given *Clause) *clause {
	c := &clause{Clause: given, facts: given.Path.Formulas(), sites: map[int]bool{}, head: s.loopOf[given.Goal.Func], held: map[*f.Term]int{}}
	mentions := map[*f.Term]bool{}
	var scan func(*f.Term) bool
	scan = func(t *f.Term) bool {
		found, seen := mentions[t]
		if seen || t.Sort != f.BoolSort {
			return found
		}
		if found = s.loopOf[t.Func] != nil; found {
			c.uses = append(c.uses, t)
		}
		for _, arg := range t.Args {
			found = scan(arg) || found
		}
		mentions[t] = found
		return found
	}
	for i, fact := range c.facts {
		c.sites[i] = scan(fact)
	}
	return c
}

// hypotheses returns the facts of c, with the given conjuncts for each invariant.
func (s *search) hypotheses(c *clause, conjuncts func(*loop) []*f.Term) []*f.Term {
	replace := map[*f.Term]*f.Term{}
	for _, use := range c.uses {
		l := s.loopOf[use.Func]
		replace[use] = l.at(f.And(conjuncts(l)...), use.Args)
	}
	var all []*f.Term
	for i, fact := range c.facts {
		if !c.sites[i] {
			all = append(all, fact)
		} else if filled := f.Substitute(fact, replace); filled.Op == f.OpAnd {
			all = append(all, filled.Args...)
		} else {
			all = append(all, filled)
		}
	}
	return all
}

func known(l *loop) []*f.Term { return l.known }

func (l *loop) writes(param int) bool {
	return slices.ContainsFunc(l.Visits, func(v Visit) bool { return v.Entry[param] != v.Head[param] })
}

// runsAllow reports whether no state from a run breaks p.
func (l *loop) runsAllow(p *f.Term) bool {
	return !slices.ContainsFunc(l.states, func(s *state) bool { return s.breaks(p) })
}

// A state gives values to a loop's parameters.
type state struct{ *f.Evaluator }

// maxEvalSteps keeps a candidate with a costly function from stalling the search.
const maxEvalSteps = 5000

func newState(params []*f.Term, values []value.Value) *state {
	model := make(f.Model, len(params))
	for i, param := range params {
		model[param] = values[i]
	}
	s := &state{f.NewEvaluator(model)}
	s.MaxSteps = maxEvalSteps
	return s
}

// stateAt returns the state that a model gives to the arguments of u, or nil.
func stateAt(u *Unknown, args []*f.Term, model f.Model) *state {
	evaluator, values := f.NewEvaluator(model), make([]value.Value, len(args))
	evaluator.MaxSteps = 10 * maxEvalSteps
	for i, arg := range args {
		var err error
		if values[i], err = evaluator.Eval(arg); err != nil {
			return nil
		}
	}
	return newState(u.Params, values)
}

// breaks reports whether p is known to be false in s.
func (s *state) breaks(p *f.Term) bool {
	v, err := s.Eval(p)
	return err == nil && !v.Bool()
}

func (s *state) meets(p *f.Term) bool {
	v, err := s.Eval(p)
	return err == nil && v.Bool()
}
