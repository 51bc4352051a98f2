package invariants

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/internal/value"
)

const (
	maxVariables = 14
	maxFeatures  = 150
	maxConstants = 16
	maxStep      = 64 // a constant up to this size may be how far a counter overshoots
)

// sizes returns the integers among params, and the lengths of the arrays.
func sizes(params []*f.Term) []*f.Term {
	var terms []*f.Term
	for _, param := range params {
		if param.Sort == f.IntSort {
			terms = append(terms, param)
		} else if param.Sort.Depth > 0 {
			terms = append(terms, f.Len(param))
		}
	}
	return terms
}

// variables returns the integer terms that describe a state, with the written
// ones last, so that equations are solved for those.
func (l *loop) variables() []*f.Term {
	all := sizes(slices.Concat(l.steady, l.written))
	return all[max(0, len(all)-maxVariables):]
}

// mentions reports whether t has any of params in it.
func mentions(t *f.Term, params []*f.Term) bool {
	return slices.ContainsFunc(f.Symbols(t), func(s *f.Term) bool { return slices.Contains(params, s) })
}

// features returns each written variable and how far it has moved, what the
// program compares, and in later stages sums and differences.
func (l *loop) features(ring *lemma.Ring, next stage) []*feature {
	common := []value.Value{value.Int(-1), value.Int(0), value.Int(1)}
	steps := []value.Value{value.Int(0), value.Int(1)}
	for _, c := range l.clues.constants[:min(len(l.clues.constants), maxConstants)] {
		common = append(common, around(c, steps[:2])...)
		common = append(common, around(value.Neg(c), steps[:2])...)
		if value.Cmp(value.Abs(c), value.Int(maxStep)) <= 0 {
			steps = append(steps, c, value.Sub(value.Abs(c), value.Int(1)))
		}
	}

	var features []*feature
	add := func(t *f.Term, compared bool) {
		p, constant := normalised(ring.Poly(t))
		if len(p) == 0 || !mentions(ring.Term(p), l.written) {
			return
		}
		at := slices.IndexFunc(features, func(other *feature) bool { return other.poly.Equal(p) })
		if at < 0 {
			if at = len(features); at == maxFeatures {
				return
			}
			term := written(ring, p)
			features = append(features, &feature{poly: p, term: term, defined: defined(term), thresholds: slices.Clone(common), own: common[1:2:2]})
		}
		features[at].periodic = features[at].periodic || len(p) == 1 || compared || !l.nonLinear
		if found := features[at]; compared {
			found.thresholds = append(found.thresholds, around(value.Big(constant), steps)...)
			found.own = append(found.own, around(value.Big(constant), steps[:2])...)
		}
	}
	variables := l.variables()
	for _, v := range variables {
		add(v, false)
	}
	for _, v := range integers(l.written) {
		if start := l.start(v); start != nil && start.Op == f.OpSymbol {
			add(f.Sub(v, start), false)
		}
	}
	for _, atom := range l.clues.atoms {
		if !costly(atom) || atom.Op != f.OpEq && !next.guarded && !readsArray(atom) {
			add(f.Sub(atom.Args[0], atom.Args[1]), true)
		}
	}
	for i, u := range variables {
		for _, v := range variables[:i] {
			if next.pairs || next.guarded {
				add(f.Sub(u, v), false)
			}
			if next.pairs {
				add(f.Add(u, v), false)
			}
		}
	}
	if next.slopes {
		for _, t := range l.slopes() {
			add(t, false)
		}
	}
	return features
}

// slopes returns the terms u - c * v, for a constant of the program, and
// u - a * v - b * w, for a and b up to 2, that bound the states along an edge.
func (l *loop) slopes() (terms []*f.Term) {
	const mostFactors, mostForTriples = 6, 6
	states, variables := spread(l.states, regionStates), l.variables()
	propose := func(t *f.Term, varying ...*f.Term) {
		if alongEdge(states, t, varying) {
			terms = append(terms, t)
		}
	}
	factors := slices.DeleteFunc(slices.Clone(l.clues.constants), func(c value.Value) bool { return c.Big().BitLen() < 2 })
	for _, u := range variables {
		others := slices.DeleteFunc(slices.Clone(variables), func(v *f.Term) bool { return v == u })
		for i, v := range others {
			for _, c := range factors[:min(len(factors), mostFactors)] {
				propose(f.Sub(u, f.Mul(f.Big(c.Big()), v)), v)
			}
			for _, w := range others[:i] {
				for _, ab := range [...][2]int64{{1, 1}, {1, 2}, {2, 1}} {
					if len(variables) <= mostForTriples {
						propose(f.Sub(f.Sub(u, f.Mul(f.Int(ab[0]), v)), f.Mul(f.Int(ab[1]), w)), v, w)
					}
				}
			}
		}
	}
	return terms
}

// alongEdge reports whether t takes its least or greatest value in states that
// differ in one of varying, and in which none of those is zero throughout.
func alongEdge(states []*state, t *f.Term, varying []*f.Term) bool {
	at := func(s *state, t *f.Term) value.Value { result, _ := s.Eval(t); return result }
	order := func(a, b *state) int { return value.Cmp(at(a, t), at(b, t)) }
	if len(states) == 0 {
		return false
	}
	return slices.ContainsFunc([]*state{slices.MinFunc(states, order), slices.MaxFunc(states, order)}, func(extreme *state) bool {
		edge := slices.DeleteFunc(slices.Clone(states), func(s *state) bool { return order(s, extreme) != 0 })
		differs := func(v *f.Term, from value.Value) bool {
			return slices.ContainsFunc(edge, func(s *state) bool { return !value.Equal(at(s, v), from) })
		}
		return slices.ContainsFunc(varying, func(v *f.Term) bool { return differs(v, at(extreme, v)) }) &&
			!slices.ContainsFunc(varying, func(v *f.Term) bool { return !differs(v, value.Int(0)) })
	})
}

func around(c value.Value, steps []value.Value) []value.Value {
	var near []value.Value
	for _, step := range steps {
		near = append(near, value.Add(c, step), value.Sub(c, step))
	}
	return near
}

// normalised writes p as ±(rest - constant), where rest has no constant term
// and starts with a positive coefficient.
func normalised(p poly.Poly) (rest poly.Poly, constant *big.Int) {
	if len(p) > 0 && p[0].Coef.Sign() < 0 {
		p = p.Neg()
	}
	if last := len(p) - 1; last >= 0 && p[last].Mono == "" {
		return p[:last], new(big.Int).Neg(p[last].Coef)
	}
	return p, new(big.Int)
}
