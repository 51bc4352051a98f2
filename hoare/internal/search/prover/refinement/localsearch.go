package refinement

import (
	"maps"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/internal/value"
)

const (
	// maxSearched is the size of the largest problem that the local search takes.
	maxSearched = 600
	// conjunctSteps bounds the evaluation of one conjunct.
	conjunctSteps = 2000
	// One move in this many is kept although it breaks more than it mends.
	worseningOdds = 12
)

// A walk is a local search on the true meaning of the facts, in the manner of
// WalkSAT. Non-linear claims that are false mostly fail at small values, where
// it finds them sooner than the solver does.
type walk struct {
	*engine
	conjuncts []*f.Term
	symbols   map[*f.Term][]*f.Term // of each conjunct
}

// localSearch walks from the candidate of a non-linear case, and reports whether it
// found a true model.
func (e *engine) localSearch(c *modelCase, moves int) bool {
	moves = min(moves, e.phase.moves)
	if moves <= 0 || !slices.ContainsFunc(c.terms, smtlib.Uninterpreted) || f.Larger(maxSearched, e.facts...) {
		return false
	}
	e.phase.moves -= moves
	w := walk{engine: e, symbols: map[*f.Term][]*f.Term{}}
	for _, fact := range e.facts {
		w.split(fact)
	}
	model := e.result.Model
	broken, ok := w.broken(model)
	for ; moves > 0 && (len(broken) > 0 || !ok) && e.ctx.Err() == nil; moves-- {
		if len(broken) == 0 {
			broken = w.conjuncts
		}
		next := w.move(model, broken[e.random.IntN(len(broken))])
		nextBroken, nextOK := w.broken(next)
		if !nextOK {
			moves -= 10 // such a move is slow
		}
		if !ok || nextOK && (len(nextBroken) <= len(broken) || e.random.IntN(worseningOdds) == 0) {
			model, broken, ok = next, nextBroken, nextOK
		}
	}
	if !ok || len(broken) > 0 {
		return false
	}
	e.result = Result{Status: z3.Sat, Model: model, Method: "evaluation"}
	return true
}

func (w *walk) split(fact *f.Term) {
	switch fact = fact.Definition(); {
	case fact.Op == f.OpAnd:
		for _, part := range fact.Args {
			w.split(part)
		}
	case fact.Op == f.OpNot && fact.Args[0].Op == f.OpImplies:
		w.split(fact.Args[0].Args[0])
		w.split(f.Not(fact.Args[0].Args[1]))
	default:
		if _, seen := w.symbols[fact]; !seen {
			w.conjuncts, w.symbols[fact] = append(w.conjuncts, fact), f.Symbols(fact)
		}
	}
}

func (w *walk) evaluator(m f.Model) *f.Evaluator {
	evaluator := f.NewEvaluator(m)
	evaluator.MaxSteps = conjunctSteps
	return evaluator
}

// broken returns the conjuncts that are false, or one that cannot be evaluated.
func (w *walk) broken(m f.Model) (broken []*f.Term, ok bool) {
	evaluator := w.evaluator(m)
	for _, conjunct := range w.conjuncts {
		if truth, err := evaluator.Eval(conjunct); err != nil {
			return []*f.Term{conjunct}, false
		} else if !truth.Bool() {
			broken = append(broken, conjunct)
		}
	}
	return broken, true
}

// move changes some symbols of a broken conjunct.
func (w *walk) move(from f.Model, conjunct *f.Term) f.Model {
	m, symbols := maps.Clone(from), w.symbols[conjunct]
	if len(symbols) == 0 {
		return m
	}
	for more := true; more; more = w.random.IntN(2) == 0 {
		symbol := symbols[w.random.IntN(len(symbols))]
		m[symbol] = w.mutate(m[symbol], symbol.Sort)
	}
	for _, other := range w.conjuncts {
		if other.Op == f.OpEq && other.Args[0].Sort == f.IntSort && len(w.symbols[other]) > 0 {
			w.balance(m, other)
		}
	}
	return m
}

func (w *walk) mutate(v value.Value, sort f.Sort) value.Value {
	switch {
	case sort == f.BoolSort:
		return value.Bool(!v.Bool())
	case sort == f.IntSort && w.random.IntN(4) == 0:
		return value.Add(v, value.Int(w.random.Int64N(5)-2))
	case sort == f.IntSort:
		return value.Int(w.random.Int64N(4<<w.random.IntN(3)) - w.random.Int64N(2))
	case v.Len() == 0:
		return v
	}
	i := w.random.IntN(v.Len())
	return value.With(v, i, w.mutate(v.At(i), sort.Elem()))
}

// balance solves a broken equation for one of its symbols, as if it were linear.
func (w *walk) balance(m f.Model, equation *f.Term) {
	symbols, difference := w.symbols[equation], f.Sub(equation.Args[0], equation.Args[1])
	symbol := symbols[w.random.IntN(len(symbols))]
	gap, err := w.evaluator(m).Eval(difference)
	if err != nil || symbol.Sort != f.IntSort || value.Sign(gap) == 0 {
		return
	}
	start := m[symbol]
	m[symbol] = value.Add(start, value.Int(1))
	next, err := w.evaluator(m).Eval(difference)
	if m[symbol] = start; err != nil || gap.Big().BitLen() > 64 || next.Big().BitLen() > 64 {
		return
	}
	if slope := value.Sub(next, gap); value.Divides(slope, gap) {
		m[symbol] = value.Sub(start, value.Div(gap, slope))
	}
}
