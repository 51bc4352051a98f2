package theorems

// This file shows that an equation holds for all binders.
//
// A binder is a family of uninterpreted functions, and a type variable an
// uninterpreted set of integers, which may be empty. Every fact that is assumed
// is true of the real binders under that coding, on real runs or not.

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/search/prover"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A proof is one attempt at an equation.
type proof struct {
	*reader
	decider *decider
	facts   []*formula.Term
	funcs   map[string]*formula.Func
	visited []visit // where the givens may be of use

	models  []*semantics.Term // the repeating terms that have unknown functions
	modelOf map[*semantics.Term]*semantics.Term
}

// A visit is a point that some subterm was applied to.
type visit struct {
	of *semantics.Type
	point
}

// A strategy says how hard a proof is tried.
type strategy struct {
	rounds      int  // of each loop
	generations int  // of instances of the givens, each at the points of the one before
	quantified  bool // the solver also gets the givens themselves
	effort      prover.Effort
}

const (
	quick        = prover.Quick
	fewRounds    = 8
	manyRounds   = 200
	maxInstances = 150 // of one given in one generation
)

func (d *decider) proves(relation lang.Relation, how strategy) bool {
	return attempt(func() bool {
		pr := &proof{
			reader: &reader{world: d.world, rounds: how.rounds}, decider: d,
			funcs: map[string]*formula.Func{}, modelOf: map[*semantics.Term]*semantics.Term{},
		}
		pr.proof = pr
		claim := d.Claim
		ways := d.ways(claim.Left.From, takesExceptions(relation))
		if len(ways) == 0 {
			return true
		}
		start := pr.anyPoint(claim.Left.From, ways, state{}, d.initial(), symbols("start"))
		pr.assume(pr.real(claim.Left.From, start))
		a, b := pr.sides(claim, start)
		pr.visit(claim.Left.To, a)
		pr.visit(claim.Left.To, b)
		pr.useGivens(how)
		// The sides must agree whether or not an undefined operator stops a run,
		// and whether or not one sees what a run without end has printed.
		goal := formula.And(agree(a, b, d.compared(relation)), sameAt(a, b, undefined))
		if d.compared(relation) != nil {
			goal = formula.And(goal, sameAt(a, b, d.streams...))
		}
		return d.valid(pr.facts, goal, how.effort)
	})
}

func symbols(prefix string) source {
	return func(name string, sort formula.Sort) *formula.Term { return formula.Symbol(prefix+name, sort) }
}

// assume drops a fact about the variable of a quantifier.
func (pr *proof) assume(fact *formula.Term) {
	if fact != formula.True && fact.Closed() {
		pr.facts = append(pr.facts, fact)
	}
}

// function applies the uninterpreted function of that name.
func (pr *proof) function(name string, sort formula.Sort, args datum) *formula.Term {
	if len(args) == 0 {
		return formula.Symbol(name, sort)
	}
	f := pr.funcs[name]
	if f == nil {
		f = &formula.Func{Name: name, Result: sort}
		for i, arg := range args {
			f.Params = append(f.Params, formula.Bound(fmt.Sprint("a", i), arg.Sort))
		}
		pr.funcs[name] = f
	}
	return formula.Apply(f, args...)
}

func (pr *proof) functions(prefix string, args datum) source {
	return func(name string, sort formula.Sort) *formula.Term { return pr.function(prefix+" "+name, sort, args) }
}

// member says that x is a value of type t.
func (pr *proof) member(t *semantics.Type, x datum) *formula.Term {
	switch t.Kind {
	case semantics.VoidType:
		return formula.False
	case semantics.VariableType:
		return pr.function("in "+t.Name, formula.BoolSort, x)
	case semantics.ProductType, semantics.SumType:
		left, right := split(t, x)
		if t.Kind == semantics.SumType {
			return formula.Ite(x[0], pr.member(t.Left, left), pr.member(t.Right, right))
		}
		return formula.And(pr.member(t.Left, left), pr.member(t.Right, right))
	}
	return formula.True
}

// real says that p is a point of the model, at type t.
func (pr *proof) real(t *semantics.Type, p point) *formula.Term {
	parts := []*formula.Term{formula.Not(p.when[never])}
	if p.when[normally] != formula.False {
		parts = append(parts, formula.Implies(p.when[normally], pr.member(t, p.values[normally])))
	}
	if pr.streams != nil {
		consumed := p.state.get(pr.program.Consumed)
		parts = append(parts, formula.Le(formula.Zero, consumed), formula.Le(consumed, formula.Len(inputs)))
	}
	return formula.And(parts...)
}

// binder has its own functions for each way in which an argument comes.
func (pr *proof) binder(t *semantics.Term, p point) point {
	ways := pr.ways(t.To, t.Effects.Exceptions > 0)
	if len(ways) == 0 {
		ways = []int{normally} // to no real point, so the argument is none either
	}
	var read datum
	var written []*semantics.Location
	for _, l := range pr.observable() {
		if t.Effects.State > 0 {
			read = append(read, p.state.get(l))
		}
		if t.Effects.State > 1 {
			written = append(written, l)
		}
	}
	result := pr.byWay(p, func(way int) point {
		return pr.anyPoint(t.To, ways, p.state, written, pr.functions(fmt.Sprint("binder ", t.Name, " ", way), slices.Concat(p.values[way], read)))
	})
	pr.assume(formula.Implies(pr.real(t.From, p), pr.real(t.To, result)))
	return result
}

// byWay joins what follows from each way in which p may have ended.
func (w *world) byWay(p point, from func(way int) point) point {
	var result point
	for way, taken := range p.when {
		switch {
		case taken == formula.False || way == never:
		case result.when == nil:
			result = from(way)
		default:
			result = choose(taken, func() point { return from(way) }, func() point { return result })
		}
	}
	if result.when == nil {
		return w.point(never, nil, p.state)
	}
	return result
}

func (pr *proof) visit(of *semantics.Type, p point) {
	if len(pr.Givens) > 0 {
		pr.visited = append(pr.visited, visit{of, p})
	}
}

func (pr *proof) useGivens(how strategy) {
	done := map[*formula.Term]bool{}
	for range how.generations {
		visited := pr.visited
		pr.visited = nil
		for _, given := range pr.Givens {
			for _, p := range pr.arguments(given, visited) {
				if instance := pr.instance(given, p); !done[instance] {
					done[instance] = true
					pr.assume(instance)
				}
			}
		}
	}
	for _, given := range pr.Givens {
		for _, way := range pr.ways(given.Left.From, takesExceptions(given.Relation)) {
			if how.quantified {
				pr.assume(pr.everywhere(given, way))
			}
		}
	}
}

// instance is what a given says at p, which must be a kind of argument that it speaks of.
func (pr *proof) instance(given semantics.Equation, p point) *formula.Term {
	a, b := pr.sides(given, p)
	return formula.Implies(pr.real(given.Left.From, p), formula.Or(marked(undefined, a, b), agree(a, b, pr.compared(given.Relation))))
}

func (pr *proof) everywhere(given semantics.Equation, way int) *formula.Term {
	var variables []*formula.Term
	p := pr.anyPoint(given.Left.From, []int{way}, state{}, pr.initial(), func(name string, sort formula.Sort) *formula.Term {
		variables = append(variables, formula.Bound("any"+name, sort))
		return variables[len(variables)-1]
	})
	fact := pr.instance(given, p)
	for _, v := range variables {
		fact = formula.Forall(v, fact)
	}
	return fact
}

// arguments picks points for a given: in each state that was visited, the
// exceptions that passed and the values of its type that were at hand.
func (pr *proof) arguments(given semantics.Equation, visited []visit) (points []point) {
	from, seen := given.Left.From, map[string]bool{}
	add := func(way int, x datum, at state) {
		s, key := state{}, fmt.Sprint(way)
		for _, l := range pr.initial() {
			s[l] = at.get(l)
			key += fmt.Sprintf("%p", s[l])
		}
		for _, leaf := range x {
			key += fmt.Sprintf("%p", leaf)
		}
		if !seen[key] && len(points) < maxInstances {
			seen[key], points = true, append(points, pr.point(way, x, s))
		}
	}
	wanted := from.String()
	var search func(*semantics.Type, datum, state)
	search = func(t *semantics.Type, x datum, s state) {
		if t.String() == wanted && inhabited(t) {
			add(normally, x, s)
		} else if t.Left != nil {
			left, right := split(t, x)
			search(t.Left, left, s)
			search(t.Right, right, s)
		}
	}
	exceptional := pr.ways(&semantics.Type{Kind: semantics.VoidType}, takesExceptions(given.Relation))
	for _, v := range visited {
		search(unitType, nil, v.state)
		for way, taken := range v.when {
			if taken == formula.False {
				continue
			}
			search(pr.carried(v.of, way), v.values[way], v.state)
			if slices.Contains(exceptional, way) {
				add(way, v.values[way], v.state)
			}
		}
	}
	return points
}
