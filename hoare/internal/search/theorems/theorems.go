// Package theorems decides equations between decorated terms in their model.
//
// It tries one termmodel.Strategy after another for a proof, which the core
// checks. An equation fails only if the term evaluator finds its sides to
// differ under concrete binders for which the solver has shown every given, on
// all arguments, and every assumption that the evaluator had to pass over.
// Otherwise the result says neither.
package theorems

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/termmodel"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// Options bound one decision.
type Options struct {
	Timeout time.Duration // for all of it; zero is no limit
	Seed    int
}

// A Result is what is known of a conjecture.
type Result struct {
	Holds        bool
	Countermodel *Countermodel
	// Weaker has, for a conjecture that fails, the strongest equalities that
	// were shown to hold in its place.
	Weaker   []lang.Relation
	TimedOut bool
}

// A Countermodel is an instance of a conjecture whose sides differ.
type Countermodel struct {
	Types              map[string]string // what each type variable stands for
	Binders            []Binder
	Input              []value.Value
	Start, Left, Right Situation
}

// A Binder is a concrete map. The first of its rules that fits applies, and an
// exception that none fits is handed on.
type Binder struct {
	Name  string
	Rules []string // as in "v -> v + 1, x := 0"
}

// A Situation is what a term is given, or what it gives.
type Situation struct {
	Value    string // as in "(1, inl ())" or "throw T(0)"
	State    []Variable
	Output   string
	Consumed int64
}

// A Variable is a location with its value.
type Variable struct {
	Name  string
	Value value.Value
}

func (s Situation) sameState(other Situation) bool {
	return s.Output == other.Output && s.Consumed == other.Consumed &&
		slices.EqualFunc(s.State, other.State, func(a, b Variable) bool { return value.Equal(a.Value, b.Value) })
}

// A decider works on one conjecture. After an error, its queries all fail.
type decider struct {
	*termmodel.World
	theorem *core.Theorem
	ctx     context.Context
	solver  *evidence.Solver
	seed    int
	err     error
}

// Decide decides a theorem. The error is for cancellation, or for a solver that cannot be run.
func Decide(ctx context.Context, solver *evidence.Solver, theorem *core.Theorem, options Options) (Result, error) {
	d := &decider{World: termmodel.NewWorld(theorem.Program(), theorem.Conjecture()), theorem: theorem, ctx: ctx, solver: solver, seed: options.Seed}
	if options.Timeout > 0 {
		var cancel context.CancelFunc
		d.ctx, cancel = context.WithTimeout(ctx, options.Timeout)
		defer cancel()
	}
	result := d.run()
	if ctx.Err() == nil && errors.Is(d.err, context.DeadlineExceeded) {
		result.TimedOut = true
		return result, nil
	}
	return result, d.err
}

// A stage is a try at a proof, then at a countermodel.
type stage struct {
	termmodel.Strategy
	effort prover.Effort
	spaces []space
}

const (
	quick      = prover.Quick
	manyRounds = 200
)

// stages orders the tries, cheapest first.
func (d *decider) stages() []stage {
	spaces := func(rounds int, effort prover.Effort, rows ...int) (all []space) {
		if len(d.Binders) == 0 {
			rows = rows[:1]
		}
		for _, n := range rows {
			all = append(all, space{rows: n, rounds: rounds, effort: effort})
		}
		return all
	}
	stages := []stage{{termmodel.Strategy{Generations: 1}, quick, spaces(3, quick, 1, 2)}}
	last := stage{termmodel.Strategy{Generations: 1, Quantified: true}, prover.Full, spaces(3, prover.Full, 3)}
	if len(d.Givens) > 0 {
		stages = append(stages, stage{termmodel.Strategy{Generations: 2}, quick, []space{{rows: 1, rounds: 2, singletons: true, effort: quick}}})
	}
	if d.Repeats {
		for _, rounds := range []int{2, termmodel.FewRounds, manyRounds} {
			stages = append(stages, stage{termmodel.Strategy{Rounds: rounds, Generations: 1}, quick, spaces(2*rounds, quick, 1)})
		}
	}
	return append(stages, last)
}

func (d *decider) run() Result {
	stages := d.stages()
	for _, s := range stages {
		if d.theorem.ProveInModel(s.Strategy, d.prover(s.effort)) {
			return Result{Holds: true}
		}
		for _, in := range s.spaces {
			if found := d.refute(in); found != nil {
				return Result{Countermodel: found, Weaker: d.weaker(stages[:len(stages)-1])}
			}
		}
	}
	return Result{}
}

func (d *decider) weaker(stages []stage) (hold []lang.Relation) {
	claimed := d.Claim.Relation
	for _, r := range []lang.Relation{lang.WeakForExceptions, lang.WeakForState, lang.WeakForBoth} {
		if r == claimed || r&claimed != claimed || r == lang.WeakForBoth && len(hold) > 0 {
			continue
		}
		for _, s := range stages {
			if termmodel.Holds(d.Program, d.Conjecture, r, s.Strategy, d.prover(s.effort)) {
				hold = append(hold, r)
				break
			}
			// A countermodel spares the dearer stages.
			if len(stages) > 1 && d.restated(r).refute(s.spaces[0]) != nil {
				break
			}
		}
	}
	return hold
}

// restated is a decider for the same claim under another equality.
func (d *decider) restated(r lang.Relation) *decider {
	other, w, c := *d, *d.World, *d.Conjecture
	c.Claim.Relation, w.Conjecture, other.World = r, &c, &w
	return &other
}

func (d *decider) prover(effort prover.Effort) termmodel.Prover {
	return func(problem evidence.Problem, auxiliary bool) evidence.Valid {
		if auxiliary {
			return d.decide(problem, quick).Evidence
		}
		return d.decide(problem, effort).Evidence
	}
}

func (d *decider) ask(query func(prover.Options) (prover.Result, error), effort prover.Effort) (result prover.Result) {
	if d.err == nil {
		result, d.err = query(prover.Options{Seed: d.seed, Effort: effort})
	}
	if d.err != nil {
		panic(termmodel.GiveUp{})
	}
	return result
}

func (d *decider) decide(problem evidence.Problem, effort prover.Effort) prover.Result {
	return d.ask(func(options prover.Options) (prover.Result, error) {
		return prover.Decide(d.ctx, d.solver, problem, options)
	}, effort)
}

// satisfy proposes a model of facts, or nil.
func (d *decider) satisfy(facts []*formula.Term, effort prover.Effort) formula.Model {
	result := d.ask(func(options prover.Options) (prover.Result, error) {
		return prover.Satisfy(d.ctx, d.solver, facts, options)
	}, effort)
	if result.Status == prover.Invalid && result.Model == nil {
		return formula.Model{}
	}
	return result.Model
}
