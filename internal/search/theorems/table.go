package theorems

// This file makes concrete binders: tables whose entries the solver fills in.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/semantics"
)

// A table has some rows for each way in which an argument comes. The first row
// whose test holds applies; the last has no test. Each leaf of its result is a
// constant, or an input with a sign and an offset. Whatever its parameters, a
// table keeps to its binder's type and decoration. If all are zero, it leaves
// the state alone and hands exceptions on.
type table struct {
	binder     *semantics.Term
	rows       int
	parameters source
}

// ofBinder parts the name of a parameter from that of its binder.
const ofBinder = " of "

func (t *table) apply(r *reader, p point) point {
	return r.byWay(p, func(way int) point {
		var from func(row int) point
		from = func(row int) point {
			test, result := t.row(r, way, row, p.values[way], p.state)
			return choose(test, func() point { return result }, func() point { return from(row + 1) })
		}
		return from(0)
	})
}

func (t *table) row(r *reader, way, row int, x datum, s state) (test *formula.Term, result point) {
	effects := t.binder.Effects
	parameter := func(name string, sort formula.Sort) *formula.Term {
		return t.parameters(fmt.Sprintf("%d %d %s", way, row, name)+ofBinder+t.binder.Name, sort)
	}
	inputs, usual := slices.Clone(x), map[string]*formula.Term{}
	var written []*semantics.Location
	for _, l := range r.variables {
		if effects.State > 0 {
			inputs = append(inputs, s.get(l))
		}
		if effects.State > 1 {
			written, usual[slot(l)] = append(written, l), s.get(l)
		}
	}
	ways := r.ways(t.binder.To, effects.Exceptions > 0)
	if i := slices.Index(ways, way); i >= 0 && way != normally {
		ways = append(slices.Delete(ways, i, i+1), way)
		rest := x
		r.arbitrary(r.carried(nil, way), valueOf(way), func(name string, _ formula.Sort) *formula.Term {
			usual[name], rest = rest[0], rest[1:]
			return usual[name]
		})
	}
	entry := func(name string, sort formula.Sort) *formula.Term {
		if strings.HasPrefix(name, "?") {
			return parameter(name, sort)
		}
		return vary(name, sort, usual[name], inputs, parameter)
	}
	if test = formula.True; row < t.rows-1 {
		test = formula.Ite(parameter("numeric", formula.BoolSort),
			formula.Eq(pick("tested", formula.Zero, inputs, parameter), parameter("against", formula.IntSort)),
			entry("test", formula.BoolSort))
	}
	return test, r.anyPoint(t.binder.To, ways, s, written, entry)
}

// pick is one of the inputs of the sort of usual, or usual itself.
func pick(name string, usual *formula.Term, inputs datum, parameter source) *formula.Term {
	picked := usual
	for i, input := range inputs {
		if input.Sort == usual.Sort {
			picked = formula.Ite(parameter(fmt.Sprint(name, " from ", i), formula.BoolSort), input, picked)
		}
	}
	return picked
}

func vary(name string, sort formula.Sort, usual *formula.Term, inputs datum, parameter source) *formula.Term {
	base := formula.Default(sort)
	if usual != nil {
		base = formula.Ite(parameter(name+" reset", formula.BoolSort), base, usual)
	}
	base = pick(name, base, inputs, parameter)
	altered := parameter(name+" altered", formula.BoolSort)
	switch sort {
	case formula.BoolSort:
		return formula.Ite(altered, formula.Not(base), base)
	case formula.IntSort:
		offset := parameter(name+" offset", sort)
		if offset.Op == formula.OpInt && offset.Value.Sign() < 0 && altered == formula.False && base.Op != formula.OpInt {
			return formula.Sub(base, formula.Neg(offset)) // reads better
		}
		return formula.Add(formula.Ite(altered, formula.Neg(base), base), offset)
	}
	return formula.Ite(altered, formula.Append(base, formula.Default(sort.Elem())), base)
}

// describe writes a table whose parameters are constants, a line for each row
// that can apply.
func (t *table) describe(r *reader) (lines []string) {
	s, name := state{}, unusedName("v", r.variables, func(l *semantics.Location) string { return l.Name })
	for _, l := range r.variables {
		s[l] = formula.Symbol(l.Name, l.Type)
	}
	ways := r.ways(t.binder.From, t.binder.Effects.Exceptions == 2)
	slices.Sort(ways)
	for _, way := range ways {
		carried := r.carried(t.binder.From, way)
		x := r.arbitrary(carried, name, formula.Symbol)
		pattern := r.show(t.binder.From, r.point(way, x, s))
		if way == normally && len(x) > 0 && !r.singletons {
			pattern = name
		}
		for row := range t.rows {
			test, result := t.row(r, way, row, x, s)
			line := r.show(t.binder.To, result)
			for _, l := range r.variables {
				if result.state[l] != s[l] {
					line += fmt.Sprintf(", %s := %v", l.Name, result.state[l])
				}
			}
			if test == formula.True {
				if way == normally || line != pattern {
					lines = append(lines, pattern+" -> "+line)
				}
				break
			} else if test != formula.False {
				lines = append(lines, fmt.Sprintf("%s if %v -> %s", pattern, test, line))
			}
		}
	}
	if len(lines) == 0 {
		return []string{"hands every exception on"}
	}
	return lines
}

// show writes the value or exception of a point whose way is known.
func (r *reader) show(t *semantics.Type, p point) string {
	way := slices.Index(p.when, formula.True)
	carried := r.carried(t, way)
	text := r.showValue(carried, p.values[way])
	switch {
	case way == normally:
		return text
	case carried.Kind == semantics.UnitType:
		text = ""
	case carried.Kind != semantics.ProductType:
		text = "(" + text + ")"
	}
	return "throw " + r.exceptions[way].Name + text
}

func (r *reader) showValue(t *semantics.Type, x datum) string {
	switch {
	case len(x) == 0 || t.Kind == semantics.VariableType && r.singletons:
		return "()"
	case t.Left == nil || t.IsBool():
		return x[0].String()
	}
	left, right := split(t, x)
	a, b := r.showValue(t.Left, left), r.showValue(t.Right, right)
	switch {
	case t.Kind == semantics.ProductType:
		return "(" + a + ", " + b + ")"
	case x[0] == formula.True:
		return "inl " + a
	case x[0] == formula.False:
		return "inr " + b
	}
	return fmt.Sprintf("(if %v then inl %s else inr %s)", x[0], a, b)
}
