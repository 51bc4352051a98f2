package theorems

// This file makes concrete binders: tables whose entries the solver fills in.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/termmodel"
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
	parameters termmodel.Source
}

// ofBinder parts the name of a parameter from that of its binder.
const ofBinder = " of "

func (t *table) apply(r *instance, p termmodel.Point) termmodel.Point {
	return r.ByWay(p, func(way int) termmodel.Point {
		var from func(row int) termmodel.Point
		from = func(row int) termmodel.Point {
			test, result := t.row(r, way, row, p.Values[way], p.State)
			return termmodel.Choose(test, func() termmodel.Point { return result }, func() termmodel.Point { return from(row + 1) })
		}
		return from(0)
	})
}

func (t *table) row(r *instance, way, row int, x termmodel.Datum, s termmodel.State) (test *formula.Term, result termmodel.Point) {
	effects := t.binder.Effects
	parameter := func(name string, sort formula.Sort) *formula.Term {
		return t.parameters(fmt.Sprintf("%d %d %s", way, row, name)+ofBinder+t.binder.Name, sort)
	}
	inputs, usual := slices.Clone(x), map[string]*formula.Term{}
	var written []*semantics.Location
	for _, l := range r.Variables {
		if effects.State > 0 {
			inputs = append(inputs, s.Get(l))
		}
		if effects.State > 1 {
			written, usual[termmodel.Slot(l)] = append(written, l), s.Get(l)
		}
	}
	ways := r.Ways(t.binder.To, effects.Exceptions > 0)
	if i := slices.Index(ways, way); i >= 0 && way != termmodel.Normally {
		ways = append(slices.Delete(ways, i, i+1), way)
		rest := x
		r.Arbitrary(r.Carried(nil, way), termmodel.ValueOf(way), func(name string, _ formula.Sort) *formula.Term {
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
	return test, r.AnyPoint(t.binder.To, ways, s, written, entry)
}

// pick is one of the inputs of the sort of usual, or usual itself.
func pick(name string, usual *formula.Term, inputs termmodel.Datum, parameter termmodel.Source) *formula.Term {
	picked := usual
	for i, input := range inputs {
		if input.Sort == usual.Sort {
			picked = formula.Ite(parameter(fmt.Sprint(name, " from ", i), formula.BoolSort), input, picked)
		}
	}
	return picked
}

func vary(name string, sort formula.Sort, usual *formula.Term, inputs termmodel.Datum, parameter termmodel.Source) *formula.Term {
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
func (t *table) describe(r *instance) (lines []string) {
	s, name := termmodel.State{}, termmodel.UnusedName("v", r.Variables, func(l *semantics.Location) string { return l.Name })
	for _, l := range r.Variables {
		s[l] = formula.Symbol(l.Name, l.Type)
	}
	ways := r.Ways(t.binder.From, t.binder.Effects.Exceptions == 2)
	slices.Sort(ways)
	for _, way := range ways {
		carried := r.Carried(t.binder.From, way)
		x := r.Arbitrary(carried, name, formula.Symbol)
		pattern := r.show(t.binder.From, r.Point(way, x, s))
		if way == termmodel.Normally && len(x) > 0 && !r.Singletons {
			pattern = name
		}
		for row := range t.rows {
			test, result := t.row(r, way, row, x, s)
			line := r.show(t.binder.To, result)
			for _, l := range r.Variables {
				if result.State[l] != s[l] {
					line += fmt.Sprintf(", %s := %v", l.Name, result.State[l])
				}
			}
			if test == formula.True {
				if way == termmodel.Normally || line != pattern {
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
func (r *instance) show(t *semantics.Type, p termmodel.Point) string {
	way := slices.Index(p.When, formula.True)
	carried := r.Carried(t, way)
	text := r.showValue(carried, p.Values[way])
	switch {
	case way == termmodel.Normally:
		return text
	case carried.Kind == semantics.UnitType:
		text = ""
	case carried.Kind != semantics.ProductType:
		text = "(" + text + ")"
	}
	return "throw " + r.Exceptions[way].Name + text
}

func (r *instance) showValue(t *semantics.Type, x termmodel.Datum) string {
	switch {
	case len(x) == 0 || t.Kind == semantics.VariableType && r.Singletons:
		return "()"
	case t.Left == nil || t.IsBool():
		return x[0].String()
	}
	left, right := termmodel.Split(t, x)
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
