package conditions

// This file follows the stores of Semantics.v, and Footprints.v.

import (
	"maps"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

// The streams, under their names in Syntax.v.
var (
	inputs   = &lang.Var{Name: "inputs()", Type: lang.Type{Depth: 1}}
	consumed = &lang.Var{Name: "consumed()"}
	outputs  = &lang.Var{Name: "outputs()", Type: lang.Type{Depth: 1}}
)

// A store is never changed. What it lacks is zero.
type store map[*lang.Var]term

func (s store) get(v *lang.Var) term {
	switch {
	case s[v] != nil:
		return s[v]
	case v.Type.Depth > 0:
		return gallina.Array(v.Type)
	case v.Type == formula.BoolSort:
		return gallina.False
	}
	return zero
}

func (s store) update(v *lang.Var, t term) store { return s.bind([]*lang.Var{v}, []term{t}) }

func (s store) bind(names []*lang.Var, values []term) store {
	s = maps.Clone(s)
	for i, v := range names {
		s[v] = values[i]
	}
	return s
}

func isGlobal(v *lang.Var) bool { return v.Kind == lang.GlobalVar || v.Kind == lang.StateVar }
func isBound(v *lang.Var) bool  { return v.Kind == lang.BoundVar }

// mix has the variables of one scope from these, and all others from others.
func mix(inScope func(*lang.Var) bool, these, others store) store {
	mixed := store{}
	for v, t := range these {
		if inScope(v) {
			mixed[v] = t
		}
	}
	for v, t := range others {
		if !inScope(v) {
			mixed[v] = t
		}
	}
	return mixed
}

// A Touch is a write to a variable that keeps its lengths down to some depth.
type Touch struct {
	Var   *lang.Var
	Depth int
}

// A Footprint lists writes.
type Footprint []Touch

func wholly(vars ...*lang.Var) Footprint {
	return lists.Map(vars, func(v *lang.Var) Touch { return Touch{v, 0} })
}

func (w Footprint) touches(v *lang.Var) bool {
	return slices.ContainsFunc(w, func(t Touch) bool { return t.Var == v })
}

// distinct keeps the last entry of each variable, with the least depth of all.
func (w Footprint) distinct() (last Footprint) {
	place := map[*lang.Var]int{}
	for _, t := range slices.Backward(w) {
		if i, seen := place[t.Var]; seen {
			last[i].Depth = min(last[i].Depth, t.Depth)
		} else {
			place[t.Var], last = len(last), append(last, t)
		}
	}
	slices.Reverse(last)
	return last
}

func (w Footprint) within(other Footprint) bool {
	return !slices.ContainsFunc(w, func(t Touch) bool {
		return !slices.ContainsFunc(other, func(u Touch) bool { return u.Var == t.Var && u.Depth <= t.Depth })
	})
}

func (w Footprint) globalPart() Footprint {
	return slices.DeleteFunc(slices.Clone(w), func(t Touch) bool { return !isGlobal(t.Var) })
}

func (w Footprint) shapes(before, after store) (facts []term) {
	for _, t := range w.distinct() {
		if t.Depth > 0 {
			facts = append(facts, shaped(t.Depth, after.get(t.Var), before.get(t.Var), "k"))
		}
	}
	return facts
}

func shaped(depth int, a, b term, index string) term {
	if depth == 0 {
		return gallina.True
	}
	k := gallina.Bound(index, formula.IntSort)
	rows := shaped(depth-1, node(formula.OpGet, a, k), node(formula.OpGet, b, k), index+"'")
	return node(formula.OpAnd, node(formula.OpEq, length(a), length(b)), node(formula.OpForall, k, rows, zero, length(a)))
}

// renew gives each variable of w a new value.
func (w Footprint) renew(s store, value func(*lang.Var) term) store {
	s = maps.Clone(s)
	for _, t := range w.distinct() {
		s[t.Var] = value(t.Var)
	}
	return s
}
