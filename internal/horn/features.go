package horn

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/lemma"
	"github.com/impexc/impexc/internal/poly"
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

// features returns each written variable, what the program compares, and in
// later stages sums and differences.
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
		if found := features[at]; compared {
			found.thresholds = append(found.thresholds, around(value.Big(constant), steps)...)
			found.own = append(found.own, around(value.Big(constant), steps[:2])...)
		}
	}
	variables := l.variables()
	for _, v := range variables {
		add(v, false)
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
	return features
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
