// Package theorems decides equations between decorated terms in their model.
//
// An equation holds if the solver shows it for all binders and all readings of
// its type variables. It fails only if the term evaluator finds its sides to
// differ under concrete binders for which the solver has shown every given, on
// all arguments, and every assumption that the evaluator had to pass over.
// Otherwise the result says neither.
package theorems

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/z3"
	"github.com/impexc/impexc/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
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
	*world
	ctx  context.Context
	pool *z3.Pool
	seed int
	err  error
}

// Decide decides c, a conjecture of p. The error is for cancellation, or for
// a solver that cannot be run.
func Decide(ctx context.Context, pool *z3.Pool, p *semantics.Program, c *semantics.Conjecture, options Options) (Result, error) {
	d := &decider{world: newWorld(p, c), ctx: ctx, pool: pool, seed: options.Seed}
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
	strategy
	spaces []space
}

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
	stages := []stage{{strategy{generations: 1, effort: quick}, spaces(3, quick, 1, 2)}}
	last := stage{strategy{generations: 1, quantified: true, effort: prover.Full}, spaces(3, prover.Full, 3)}
	if len(d.Givens) > 0 {
		stages = append(stages, stage{strategy{generations: 2, effort: quick}, []space{{rows: 1, rounds: 2, singletons: true, effort: quick}}})
	}
	if d.repeats {
		for _, rounds := range []int{2, fewRounds, manyRounds} {
			stages = append(stages, stage{strategy{rounds: rounds, generations: 1, effort: quick}, spaces(2*rounds, quick, 1)})
		}
	}
	return append(stages, last)
}

func (d *decider) run() Result {
	stages := d.stages()
	for _, s := range stages {
		if d.proves(d.Claim.Relation, s.strategy) {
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
			if d.proves(r, s.strategy) {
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
	other, w, c := *d, *d.world, *d.Conjecture
	c.Claim.Relation, w.Conjecture, other.world = r, &c, &w
	return &other
}

// attempt returns the zero value if try gives up.
func attempt[T any](try func() T) (result T) {
	defer func() {
		if failure := recover(); failure != nil && failure != (giveUp{}) {
			panic(failure)
		}
	}()
	return try()
}

func (d *decider) ask(query func(prover.Options) (prover.Result, error), effort prover.Effort) (result prover.Result) {
	if d.err == nil {
		result, d.err = query(prover.Options{Seed: d.seed, Effort: effort})
	}
	if d.err != nil {
		panic(giveUp{})
	}
	return result
}

func (d *decider) decide(facts []*formula.Term, goal *formula.Term, effort prover.Effort) prover.Result {
	return d.ask(func(options prover.Options) (prover.Result, error) {
		return prover.Decide(d.ctx, d.pool, prover.Problem{Hypotheses: facts, Goal: goal}, options)
	}, effort)
}

func (d *decider) valid(facts []*formula.Term, goal *formula.Term, effort prover.Effort) bool {
	return d.decide(facts, goal, effort).Status == prover.Valid
}

// satisfy proposes a model of facts, or nil.
func (d *decider) satisfy(facts []*formula.Term, effort prover.Effort) formula.Model {
	result := d.ask(func(options prover.Options) (prover.Result, error) {
		return prover.Satisfy(d.ctx, d.pool, facts, options)
	}, effort)
	if result.Status == prover.Invalid && result.Model == nil {
		return formula.Model{}
	}
	return result.Model
}
