package invariants

// This file finds the polynomial equations that hold in a set of states, by
// the algorithm of Buchberger and Möller: monomials are evaluated in ascending
// order, one that depends on the earlier ones gives an equation, and its
// multiples are skipped. It works modulo a prime and lifts the coefficients.

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/internal/value"
)

const (
	maxMonomials = 330
	maxPoints    = 450
	maxCalls     = 6
	// A curve through few points fits them by chance, and then has many terms
	// or large coefficients.
	maxEquationTerms = 12
	maxCurveBits     = 24
)

// Equations returns the polynomial equations, up to a degree, that mention one
// of written and hold in all states. A state has values for steady, then written.
func Equations(steady, written []*f.Term, states [][]value.Value, degree int) []*f.Term {
	symbols := slices.Concat(steady, written)
	if len(states) == 0 || len(symbols) > maxVariables {
		return nil
	}
	var points []*state
	for _, values := range spread(states, maxPoints) {
		points = append(points, newState(symbols, values))
	}
	return exact.vanishing(symbols, points, degree, written)
}

// equations returns the non-linear equations of the states from runs.
func (l *loop) equations(degree int) []*f.Term {
	found, ok := l.clues.equations[degree]
	if !ok {
		states := spread(l.states, maxPoints)
		found = slices.DeleteFunc(exact.vanishing(l.variables(), states, degree, l.written), func(e *f.Term) bool { return !costly(e) })
		found = append(found, l.callEquations(exact, l.states)...)
		l.clues.equations[degree] = found
	}
	return found
}

// callEquations returns short equations that tie one call on written variables
// to the variables and the steady calls, such as r * pow(b, e) == pow(x, n).
func (l *loop) callEquations(k field, all []*state) (found []*f.Term) {
	const points, mostTerms = 120, 3
	atoms, states := l.variables(), spread(all, points)
	evaluable := func(call *f.Term) []*state {
		return slices.DeleteFunc(slices.Clone(states), func(s *state) bool {
			_, err := s.Eval(call)
			return err != nil
		})
	}
	for _, call := range l.clues.calls {
		if usable := evaluable(call); !mentions(call, l.written) && 2*len(usable) > len(states) {
			atoms, states = append(atoms, call), usable
		}
	}
	for _, call := range l.clues.calls {
		usable := evaluable(call)
		if !mentions(call, l.written) || 2*len(usable) <= len(states) || len(found) == maxCalls {
			continue
		}
		for _, e := range k.vanishing(append(slices.Clone(atoms), call), usable, 2, nil) {
			ring := lemma.NewRing()
			own, p := ring.Poly(call)[0].Mono, ring.Poly(f.Sub(e.Args[0], e.Args[1]))
			uses := slices.DeleteFunc(slices.Clone(p), func(t poly.Term) bool { return !own.Divides(t.Mono) })
			ownArgument := slices.Contains(call.Args, e.Args[0]) || slices.Contains(call.Args, e.Args[1])
			if len(uses) == 1 && !ownArgument && len(p) <= mostTerms && uses[0].Mono != own.Times(own) && (len(p) > 2 || len(p) == 2 && p[1].Mono != "") {
				found = append(found, e)
				break
			}
		}
	}
	return found
}

// exact is the field in which equations are sought.
const exact field = LargePrime

// vanishing returns equations among atoms, up to a degree, that all states
// meet in k. If among is not nil, each mentions one of those symbols.
func (k field) vanishing(atoms []*f.Term, states []*state, degree int, among []*f.Term) []*f.Term {
	ring := lemma.NewRing()
	var variables []poly.Monomial
	values := map[poly.Var][]uint64{}
	for _, atom := range atoms {
		if p := ring.Poly(atom); len(p) == 1 && p[0].Mono.Degree() == 1 {
			variables, values[p.Vars()[0]] = append(variables, p[0].Mono), k.residues(atom, states)
		}
	}
	var equations []*f.Term
	var independent, leading []poly.Monomial
	var columns []column
	for level := []poly.Monomial{""}; len(level) > 0 && level[0].Degree() <= degree; {
		var kept []poly.Monomial
		for _, m := range level {
			if len(columns) == maxMonomials || m.Degree() > 1 && 5*len(columns) > 4*len(states) {
				return equations
			}
			next := k.reduce(k.evaluate(m, values, len(states)), columns)
			if next.pivot >= 0 {
				columns, independent, kept = append(columns, next), append(independent, m), append(kept, m)
				continue
			}
			leading = append(leading, m)
			p := k.lift(append(slices.Clip(independent), m), next.coefficients)
			if plus, minus := sides(ring, p); p != nil && wellAttested(p, values) && (among == nil || mentions(f.Eq(plus, minus), among)) {
				if minus.Op == f.OpSymbol && plus.Op != f.OpSymbol {
					plus, minus = minus, plus // s == i^2 reads better
				}
				equations = append(equations, f.Eq(plus, minus))
			}
		}
		level = multiples(kept, variables, leading)
	}
	return equations
}

// wellAttested reports whether each variable of p takes too many values for a
// curve of p's degree to pass through them by chance.
func wellAttested(p poly.Poly, values map[poly.Var][]uint64) bool {
	return p.Degree() <= 2 || !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool {
		return len(slices.Compact(slices.Sorted(slices.Values(values[v])))) <= 2*p.Degree()
	})
}

// multiples returns, in ascending order, the products of one of monomials and
// one of variables that none of leading divides.
func multiples(monomials, variables, leading []poly.Monomial) []poly.Monomial {
	var all []poly.Monomial
	for _, m := range monomials {
		for _, v := range variables {
			next := m.Times(v)
			if !slices.ContainsFunc(leading, func(lead poly.Monomial) bool { return lead.Divides(next) }) {
				all = append(all, next)
			}
		}
	}
	slices.SortFunc(all, poly.Monomial.Compare)
	return slices.Compact(all)
}
