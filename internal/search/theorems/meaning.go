package theorems

// This file gives each constructor its meaning, on formulas.

import (
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/operator"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A reader turns terms into formulas. In a proof, whatever is not known is an
// uninterpreted function. In a search for a countermodel, binders are tables,
// and a run that would need more is marked as cut.
type reader struct {
	*world
	rounds int // how far loops and recursions are unfolded
	depth  int // of the calls and quantifiers being unfolded
	steps  int
	// singletons reads every type variable as a type with one value.
	singletons bool
	formats    map[string]int // of print, numbered

	tables map[*semantics.Term]*table // in a search
	proof  *proof                     // in a proof
}

// giveUp is the panic for a term that is too large, or reads what is not modelled.
type giveUp struct{}

const maxSteps = 60_000

var inputs = formula.Symbol("the inputs", lang.Type{Depth: 1})

func (r *reader) ordinary(x datum, s state) point { return r.point(normally, x, s) }

// sides applies each side of e to p.
func (r *reader) sides(e semantics.Equation, p point) (left, right point) {
	p.state = r.entered(p.state)
	return r.apply(e.Left, p), r.apply(e.Right, p)
}

func (r *reader) apply(t *semantics.Term, p point) point {
	if r.steps++; r.steps > maxSteps {
		panic(giveUp{})
	}
	if r.proof != nil {
		r.proof.visit(t.From, p)
	}
	if t.Effects.Exceptions < 2 {
		return p.then(func(x datum, s state) point { return r.meaning(t, r.ordinary(x, s)) })
	}
	return r.meaning(t, p)
}

// meaning is given an exceptional point only if t is a catcher.
func (r *reader) meaning(t *semantics.Term, p point) point {
	x, s := p.values[normally], p.state
	if p.when[normally] == formula.False {
		x = zero(t.From)
	}
	switch t.Kind {
	case semantics.Derived, semantics.Located:
		return r.apply(t.Body, p)
	case semantics.Down:
		return r.apply(t.Parts[0], p)
	case semantics.Compose:
		for _, part := range t.Parts {
			p = r.apply(part, p)
		}
		return p
	case semantics.Pair:
		return r.apply(t.Parts[0], p).then(func(a datum, s state) point {
			return r.apply(t.Parts[1], r.ordinary(x, s)).then(func(b datum, s state) point { return r.ordinary(slices.Concat(a, b), s) })
		})
	case semantics.Copair:
		left, right := split(t.From, x)
		return choose(formula.And(p.when[normally], x[0]),
			func() point { return r.apply(t.Parts[0], r.ordinary(left, s)) },
			func() point { return r.apply(t.Parts[1], p.holding(right)) })
	case semantics.Tag:
		return r.point(r.wayOf(t.Exception), x, s)
	case semantics.Untag:
		way := r.wayOf(t.Exception)
		p = p.holding(either(formula.True, p.values[way], zero(t.To)))
		p.when = slices.Clone(p.when)
		// An ordinary argument would be of type void, so it is on no real run.
		p.when[normally], p.when[way] = formula.Or(p.when[normally], p.when[way]), formula.False
		return p
	case semantics.Unknown:
		return choose(p.when[never], func() point { return r.point(never, nil, s) }, func() point { return r.binder(t, p.holding(x)) })
	case semantics.Update:
		return r.ordinary(nil, s.with(t.Location, x[0]))
	case semantics.Operator, semantics.Attempt:
		return r.operate(t, x, s)
	case semantics.Input:
		next := s.get(r.program.Consumed)
		more := formula.Lt(next, formula.Len(inputs))
		after := s.with(r.program.Consumed, formula.Ite(more, formula.Add(next, formula.Int(1)), next))
		return r.ordinary(inject(t.To, more, datum{formula.Get(inputs, next)}, nil), after)
	case semantics.Output:
		return r.ordinary(nil, s.with(r.program.Outputs, r.print(t.Node.(*lang.Print), x, s.get(r.program.Outputs))))
	case semantics.Assume:
		for _, conjunct := range t.Parts {
			p = r.apply(conjunct, p).then(func(holds datum, s state) point {
				return choose(holds[0], func() point { return r.ordinary(nil, s) }, func() point { return r.point(never, nil, s) })
			})
		}
		return p
	case semantics.Loop:
		return r.loop(t, s, r.rounds)
	case semantics.Call, semantics.Apply:
		return r.call(t, x, s)
	case semantics.Forall, semantics.Exists:
		return r.quantify(t, x, s)
	}
	return r.ordinary(r.value(t, x, s), s)
}

// value is the result of a term that neither throws nor writes.
func (r *reader) value(t *semantics.Term, x datum, s state) datum {
	switch t.Kind {
	case semantics.Identity, semantics.Assert:
		return x
	case semantics.First:
		left, _ := split(t.From, x)
		return left
	case semantics.Second:
		_, right := split(t.From, x)
		return right
	case semantics.Left:
		return inject(t.To, formula.True, x, nil)
	case semantics.Right:
		return inject(t.To, formula.False, nil, x)
	case semantics.Forget, semantics.Empty:
		return zero(t.To)
	case semantics.Constant:
		return datum{formula.Constant(t.Value, zero(t.To)[0].Sort)}
	case semantics.Lookup, semantics.Initial:
		switch l := t.Location; {
		case l == r.program.Inputs:
			return datum{inputs}
		case l == r.program.Outputs: // which stands for the text here
		case t.Kind == semantics.Initial:
			return datum{s.get(r.entries[l])}
		default:
			return datum{s.get(l)}
		}
	}
	panic(giveUp{})
}

func demanding(c *formula.Term, s state) state {
	if c == formula.True {
		return s
	}
	return s.with(undefined, formula.Or(s.get(undefined), formula.Not(c)))
}

func (r *reader) binder(t *semantics.Term, p point) point {
	if r.proof != nil {
		return r.proof.binder(t, p)
	}
	return r.tables[t].apply(r, p)
}

// print extends the text, which Outputs stands for here. A proof knows nothing
// of texts, since unlike commands can print the same. A search lists what was
// printed, and equal lists are equal texts.
func (r *reader) print(c *lang.Print, x datum, text *formula.Term) *formula.Term {
	format := "print"
	for _, arg := range c.Args {
		if words, ok := arg.(*lang.Text); ok {
			format += " " + strconv.Quote(words.Value)
		} else {
			format += " " + arg.Type().String()
		}
	}
	if r.proof != nil {
		return r.proof.function(format, formula.IntSort, append(datum{text}, x...))
	}
	if r.formats[format] == 0 {
		r.formats[format] = len(r.formats) + 1
	}
	text = formula.Append(text, formula.Int(int64(r.formats[format])))
	for _, leaf := range x {
		switch {
		case leaf.Sort == formula.BoolSort:
			leaf = formula.Ite(leaf, formula.Int(1), formula.Zero)
		case leaf.Sort.Depth > 0:
			leaf = formula.Apply(printedArrays(leaf.Sort), leaf)
		}
		text = formula.Append(text, leaf)
	}
	return text
}

func (r *reader) operate(t *semantics.Term, x datum, s state) point {
	if t.Name == "pow" && x[1].Op != formula.OpInt {
		panic(giveUp{})
	}
	result := operator.Meaning(t, x)
	defined, fault := operator.Domain(t.Name, x)
	switch {
	case t.Kind == semantics.Operator:
		return r.ordinary(datum{result}, demanding(defined, s))
	case operator.Compares(t.Name):
		return r.ordinary(inject(t.To, result, x[1:], nil), s)
	}
	return r.ordinary(inject(t.To, defined, datum{result}, fault), s)
}

// A source makes the leaves of a value about which nothing else is known.
type source func(name string, sort formula.Sort) *formula.Term

// arbitrary returns any value of type t.
func (r *reader) arbitrary(t *semantics.Type, name string, leaf source) datum {
	switch t.Kind {
	case semantics.UnitType, semantics.VoidType:
		return nil
	case semantics.ProductType:
		return slices.Concat(r.arbitrary(t.Left, name+".1", leaf), r.arbitrary(t.Right, name+".2", leaf))
	case semantics.SumType:
		onLeft := formula.Bool(inhabited(t.Left))
		if t.IsBool() {
			onLeft = leaf(name, formula.BoolSort)
		} else if inhabited(t.Left) && inhabited(t.Right) {
			onLeft = leaf(name+".is_inl", formula.BoolSort)
		}
		return inject(t, onLeft, r.arbitrary(t.Left, name+".inl", leaf), r.arbitrary(t.Right, name+".inr", leaf))
	case semantics.VariableType:
		if r.singletons {
			return zero(t)
		}
	}
	return datum{leaf(name, t.Data)}
}

// carried is the type of what a way passes. In a proof, an integer tells the
// exceptions that are not mentioned, and their values, apart.
func (r *reader) carried(t *semantics.Type, way int) *semantics.Type {
	switch {
	case way == normally:
		return t
	case way == never:
		return unitType
	case way == len(r.exceptions)-1 && r.proof != nil:
		return intType
	}
	return r.exceptions[way].Payload
}

// anyPoint ends in one of ways, the last if its choices are all false, and
// leaves anything in the written locations of s.
func (r *reader) anyPoint(t *semantics.Type, ways []int, s state, written []*semantics.Location, leaf source) point {
	for _, l := range written {
		sort := l.Type
		if l == r.program.Outputs && r.proof != nil {
			sort = formula.IntSort
		}
		s = s.with(l, leaf(slot(l), sort))
	}
	p, undecided := r.point(normally, nil, s), formula.True
	p.when[normally] = formula.False
	for i, way := range ways {
		if p.when[way] = undecided; i < len(ways)-1 {
			taken := leaf(choiceOf(way), formula.BoolSort)
			p.when[way], undecided = formula.And(undecided, taken), formula.And(undecided, formula.Not(taken))
		}
		p.values[way] = r.arbitrary(r.carried(t, way), valueOf(way), leaf)
	}
	return p
}

// The names of leaves.
func slot(l *semantics.Location) string { return fmt.Sprintf("@%s#%d", l.Name, l.Index()) }
func choiceOf(way int) string           { return "?" + strconv.Itoa(way) }
func valueOf(way int) string            { return "!" + strconv.Itoa(way) }

var arrayCodes sync.Map // from a sort to its *formula.Func

// printedArrays numbers the arrays of a sort, in some way.
func printedArrays(sort formula.Sort) *formula.Func {
	f, _ := arrayCodes.LoadOrStore(sort, &formula.Func{Name: "printed", Params: datum{formula.Bound("a", sort)}, Result: formula.IntSort})
	return f.(*formula.Func)
}
