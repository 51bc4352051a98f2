package termmodel

// This file shows that an equation holds for all binders.
//
// A binder is a family of uninterpreted functions, and a type variable an
// uninterpreted set of integers, which may be empty. Every fact that is assumed
// is true of the real binders under that coding, on real runs or not.

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A proof is one attempt at an equation.
type proof struct {
	*Reader
	prover  Prover
	facts   []*formula.Term
	funcs   map[string]*formula.Func
	visited []visit // where the givens may be of use

	models  []*semantics.Term // the repeating terms that have unknown functions
	modelOf map[*semantics.Term]*semantics.Term
}

// A visit is a point that some subterm was applied to.
type visit struct {
	of *semantics.Type
	Point
}

// A Strategy says how a proof is tried. Every one is sound.
type Strategy struct {
	Rounds      int  // of each loop
	Generations int  // of instances of the givens, each at the points of the one before
	Quantified  bool // the solver also gets the givens themselves
}

// A Prover is the search for evidence. A problem is auxiliary if the proof can go on without it.
type Prover func(p evidence.Problem, auxiliary bool) evidence.Valid

const (
	// FewRounds is the most at which each unfolding is also tied to its unknown function.
	FewRounds    = 8
	maxInstances = 150 // of one given in one generation
)

// Holds reports whether the sides of c, a conjecture of p, were shown to stand in a relation.
func Holds(p *semantics.Program, c *semantics.Conjecture, relation lang.Relation, how Strategy, prover Prover) bool {
	return Attempt(func() bool {
		w := NewWorld(p, c)
		pr := &proof{prover: prover, funcs: map[string]*formula.Func{}, modelOf: map[*semantics.Term]*semantics.Term{}}
		pr.Reader = &Reader{World: w, rounds: max(how.Rounds, 0), instance: pr, proof: pr}
		claim := c.Claim
		ways := w.Ways(claim.Left.From, TakesExceptions(relation))
		if len(ways) == 0 {
			return true
		}
		start := pr.AnyPoint(claim.Left.From, ways, State{}, w.initial(), Symbols("start"))
		pr.assume(pr.real(claim.Left.From, start))
		a, b := pr.Sides(claim, start)
		pr.visit(claim.Left.To, a)
		pr.visit(claim.Left.To, b)
		pr.useGivens(how)
		// The sides must agree whether or not an undefined operator stops a run,
		// and whether or not one sees what a run without end has printed.
		goal := formula.And(Agree(a, b, w.Compared(relation)), sameAt(a, b, Undefined))
		if w.Compared(relation) != nil {
			goal = formula.And(goal, sameAt(a, b, w.Streams...))
		}
		return pr.shows(goal, false)
	})
}

func (pr *proof) shows(goal *formula.Term, auxiliary bool) bool {
	problem := evidence.NewFacts(pr.facts...).Imply(goal)
	return pr.prover(problem, auxiliary).Shows(problem)
}

// Symbols is the Source of free constants whose names start alike.
func Symbols(prefix string) Source {
	return func(name string, sort formula.Sort) *formula.Term { return formula.Symbol(prefix+name, sort) }
}

// assume drops a fact about the variable of a quantifier.
func (pr *proof) assume(fact *formula.Term) {
	if fact != formula.True && fact.Closed() {
		pr.facts = append(pr.facts, fact)
	}
}

// function applies the uninterpreted function of that name.
func (pr *proof) function(name string, sort formula.Sort, args Datum) *formula.Term {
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

func (pr *proof) functions(prefix string, args Datum) Source {
	return func(name string, sort formula.Sort) *formula.Term { return pr.function(prefix+" "+name, sort, args) }
}

// member says that x is a value of type t.
func (pr *proof) member(t *semantics.Type, x Datum) *formula.Term {
	switch t.Kind {
	case semantics.VoidType:
		return formula.False
	case semantics.VariableType:
		return pr.function("in "+t.Name, formula.BoolSort, x)
	case semantics.ProductType, semantics.SumType:
		left, right := Split(t, x)
		if t.Kind == semantics.SumType {
			return formula.Ite(x[0], pr.member(t.Left, left), pr.member(t.Right, right))
		}
		return formula.And(pr.member(t.Left, left), pr.member(t.Right, right))
	}
	return formula.True
}

// real says that p is a point of the model, at type t.
func (pr *proof) real(t *semantics.Type, p Point) *formula.Term {
	parts := []*formula.Term{formula.Not(p.When[Never])}
	if p.When[Normally] != formula.False {
		parts = append(parts, formula.Implies(p.When[Normally], pr.member(t, p.Values[Normally])))
	}
	if pr.Streams != nil {
		consumed := p.State.Get(pr.Program.Consumed)
		parts = append(parts, formula.Le(formula.Zero, consumed), formula.Le(consumed, formula.Len(Inputs)))
	}
	return formula.And(parts...)
}

// Print knows nothing of texts, since unlike commands can print the same.
func (pr *proof) Print(format string, x Datum, text *formula.Term) *formula.Term {
	return pr.function(format, formula.IntSort, append(Datum{text}, x...))
}

// Binder has its own functions for each way in which an argument comes.
func (pr *proof) Binder(t *semantics.Term, p Point) Point {
	ways := pr.Ways(t.To, t.Effects.Exceptions > 0)
	if len(ways) == 0 {
		ways = []int{Normally} // to no real point, so the argument is none either
	}
	var read Datum
	var written []*semantics.Location
	for _, l := range pr.observable() {
		if t.Effects.State > 0 {
			read = append(read, p.State.Get(l))
		}
		if t.Effects.State > 1 {
			written = append(written, l)
		}
	}
	result := pr.ByWay(p, func(way int) Point {
		return pr.AnyPoint(t.To, ways, p.State, written, pr.functions(fmt.Sprint("binder ", t.Name, " ", way), slices.Concat(p.Values[way], read)))
	})
	pr.assume(formula.Implies(pr.real(t.From, p), pr.real(t.To, result)))
	return result
}

// ByWay joins what follows from each way in which p may have ended.
func (w *World) ByWay(p Point, from func(way int) Point) Point {
	var result Point
	for way, taken := range p.When {
		switch {
		case taken == formula.False || way == Never:
		case result.When == nil:
			result = from(way)
		default:
			result = Choose(taken, func() Point { return from(way) }, func() Point { return result })
		}
	}
	if result.When == nil {
		return w.Point(Never, nil, p.State)
	}
	return result
}

func (pr *proof) visit(of *semantics.Type, p Point) {
	if len(pr.Givens) > 0 {
		pr.visited = append(pr.visited, visit{of, p})
	}
}

func (pr *proof) useGivens(how Strategy) {
	done := map[*formula.Term]bool{}
	for range how.Generations {
		visited := pr.visited
		pr.visited = nil
		for _, given := range pr.Givens {
			for _, p := range pr.arguments(given, visited) {
				if instance := pr.givenAt(given, p); !done[instance] {
					done[instance] = true
					pr.assume(instance)
				}
			}
		}
	}
	for _, given := range pr.Givens {
		for _, way := range pr.Ways(given.Left.From, TakesExceptions(given.Relation)) {
			if how.Quantified {
				pr.assume(pr.everywhere(given, way))
			}
		}
	}
}

// givenAt is what a given says at p, which must be a kind of argument that it speaks of.
func (pr *proof) givenAt(given semantics.Equation, p Point) *formula.Term {
	a, b := pr.Sides(given, p)
	return formula.Implies(pr.real(given.Left.From, p), formula.Or(Marked(Undefined, a, b), Agree(a, b, pr.Compared(given.Relation))))
}

func (pr *proof) everywhere(given semantics.Equation, way int) *formula.Term {
	var variables []*formula.Term
	p := pr.AnyPoint(given.Left.From, []int{way}, State{}, pr.initial(), func(name string, sort formula.Sort) *formula.Term {
		variables = append(variables, formula.Bound("any"+name, sort))
		return variables[len(variables)-1]
	})
	fact := pr.givenAt(given, p)
	for _, v := range variables {
		fact = formula.Forall(v, fact)
	}
	return fact
}

// arguments picks points for a given: in each state that was visited, the
// exceptions that passed and the values of its type that were at hand.
func (pr *proof) arguments(given semantics.Equation, visited []visit) (points []Point) {
	from, seen := given.Left.From, map[string]bool{}
	add := func(way int, x Datum, at State) {
		s, key := State{}, fmt.Sprint(way)
		for _, l := range pr.initial() {
			s[l] = at.Get(l)
			key += fmt.Sprintf("%p", s[l])
		}
		for _, leaf := range x {
			key += fmt.Sprintf("%p", leaf)
		}
		if !seen[key] && len(points) < maxInstances {
			seen[key], points = true, append(points, pr.Point(way, x, s))
		}
	}
	wanted := from.String()
	var search func(*semantics.Type, Datum, State)
	search = func(t *semantics.Type, x Datum, s State) {
		if t.String() == wanted && Inhabited(t) {
			add(Normally, x, s)
		} else if t.Left != nil {
			left, right := Split(t, x)
			search(t.Left, left, s)
			search(t.Right, right, s)
		}
	}
	exceptional := pr.Ways(&semantics.Type{Kind: semantics.VoidType}, TakesExceptions(given.Relation))
	for _, v := range visited {
		search(unitType, nil, v.State)
		for way, taken := range v.When {
			if taken == formula.False {
				continue
			}
			search(pr.Carried(v.of, way), v.Values[way], v.State)
			if slices.Contains(exceptional, way) {
				add(way, v.Values[way], v.State)
			}
		}
	}
	return points
}
