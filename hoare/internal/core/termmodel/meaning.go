package termmodel

// This file gives each constructor its meaning, on formulas.

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/operator"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Reader turns terms into formulas. In a proof, whatever is not known is an
// uninterpreted function. Otherwise it has an instance, and a run that would
// need more rounds is marked as cut.
type Reader struct {
	*World
	rounds int // how far loops and recursions are unfolded
	depth  int // of the calls and quantifiers being unfolded
	steps  int
	// Singletons reads every type variable as a type with one value.
	Singletons bool

	instance interpretation
	proof    *proof // nil unless that is the instance
}

// An interpretation says what binders do, and how text is printed.
type interpretation interface {
	// Binder applies t, an Unknown term.
	Binder(t *semantics.Term, p Point) Point
	// Print extends the text by a line, which is told by its format and its values.
	Print(format string, x Datum, text *formula.Term) *formula.Term
}

// NewReader returns one for a search for countermodels.
func NewReader(w *World, rounds int, singletons bool, instance interpretation) *Reader {
	return &Reader{World: w, rounds: rounds, Singletons: singletons, instance: instance}
}

// GiveUp is the panic for a term that is too large, or reads what is not modelled.
type GiveUp struct{}

// Attempt returns the zero value if try gives up.
func Attempt[T any](try func() T) (result T) {
	defer func() {
		if failure := recover(); failure != nil && failure != (GiveUp{}) {
			panic(failure)
		}
	}()
	return try()
}

const maxSteps = 60_000

// Inputs stands for all the integers that there are to read.
var Inputs = formula.Symbol("the inputs", lang.Type{Depth: 1})

func (r *Reader) ordinary(x Datum, s State) Point { return r.Point(Normally, x, s) }

// Sides applies each side of e to p.
func (r *Reader) Sides(e semantics.Equation, p Point) (left, right Point) {
	p.State = r.entered(p.State)
	return r.apply(e.Left, p), r.apply(e.Right, p)
}

func (r *Reader) apply(t *semantics.Term, p Point) Point {
	if r.steps++; r.steps > maxSteps {
		panic(GiveUp{})
	}
	if r.proof != nil {
		r.proof.visit(t.From, p)
	}
	if t.Effects.Exceptions < 2 {
		return p.then(func(x Datum, s State) Point { return r.meaning(t, r.ordinary(x, s)) })
	}
	return r.meaning(t, p)
}

// meaning is given an exceptional point only if t is a catcher.
func (r *Reader) meaning(t *semantics.Term, p Point) Point {
	x, s := p.Values[Normally], p.State
	if p.When[Normally] == formula.False {
		x = Zero(t.From)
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
		return r.apply(t.Parts[0], p).then(func(a Datum, s State) Point {
			return r.apply(t.Parts[1], r.ordinary(x, s)).then(func(b Datum, s State) Point { return r.ordinary(slices.Concat(a, b), s) })
		})
	case semantics.Copair:
		left, right := Split(t.From, x)
		return Choose(formula.And(p.When[Normally], x[0]),
			func() Point { return r.apply(t.Parts[0], r.ordinary(left, s)) },
			func() Point { return r.apply(t.Parts[1], p.holding(right)) })
	case semantics.Tag:
		return r.Point(r.WayOf(t.Exception), x, s)
	case semantics.Untag:
		way := r.WayOf(t.Exception)
		p = p.holding(either(formula.True, p.Values[way], Zero(t.To)))
		p.When = slices.Clone(p.When)
		// An ordinary argument would be of type void, so it is on no real run.
		p.When[Normally], p.When[way] = formula.Or(p.When[Normally], p.When[way]), formula.False
		return p
	case semantics.Unknown:
		return Choose(p.When[Never], func() Point { return r.Point(Never, nil, s) }, func() Point { return r.instance.Binder(t, p.holding(x)) })
	case semantics.Update:
		return r.ordinary(nil, s.With(t.Location, x[0]))
	case semantics.Operator, semantics.Attempt:
		return r.operate(t, x, s)
	case semantics.Input:
		next := s.Get(r.Program.Consumed)
		more := formula.Lt(next, formula.Len(Inputs))
		after := s.With(r.Program.Consumed, formula.Ite(more, formula.Add(next, formula.Int(1)), next))
		return r.ordinary(inject(t.To, more, Datum{formula.Get(Inputs, next)}, nil), after)
	case semantics.Output:
		return r.ordinary(nil, s.With(r.Program.Outputs, r.instance.Print(formatOf(t.Node.(*lang.Print)), x, s.Get(r.Program.Outputs))))
	case semantics.Assume:
		for _, conjunct := range t.Parts {
			p = r.apply(conjunct, p).then(func(holds Datum, s State) Point {
				return Choose(holds[0], func() Point { return r.ordinary(nil, s) }, func() Point { return r.Point(Never, nil, s) })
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
func (r *Reader) value(t *semantics.Term, x Datum, s State) Datum {
	switch t.Kind {
	case semantics.Identity, semantics.Assert:
		return x
	case semantics.First:
		left, _ := Split(t.From, x)
		return left
	case semantics.Second:
		_, right := Split(t.From, x)
		return right
	case semantics.Left:
		return inject(t.To, formula.True, x, nil)
	case semantics.Right:
		return inject(t.To, formula.False, nil, x)
	case semantics.Forget, semantics.Empty:
		return Zero(t.To)
	case semantics.Constant:
		return Datum{formula.Constant(t.Value, Zero(t.To)[0].Sort)}
	case semantics.Lookup, semantics.Initial:
		switch l := t.Location; {
		case l == r.Program.Inputs:
			return Datum{Inputs}
		case l == r.Program.Outputs: // which stands for the text here
		case t.Kind == semantics.Initial:
			return Datum{s.Get(r.entries[l])}
		default:
			return Datum{s.Get(l)}
		}
	}
	panic(GiveUp{})
}

func demanding(c *formula.Term, s State) State {
	if c == formula.True {
		return s
	}
	return s.With(Undefined, formula.Or(s.Get(Undefined), formula.Not(c)))
}

// formatOf is the same for commands that print the same values alike.
func formatOf(c *lang.Print) string {
	format := "print"
	for _, arg := range c.Args {
		if words, ok := arg.(*lang.Text); ok {
			format += " " + strconv.Quote(words.Value)
		} else {
			format += " " + arg.Type().String()
		}
	}
	return format
}

func (r *Reader) operate(t *semantics.Term, x Datum, s State) Point {
	if t.Name == "pow" && x[1].Op != formula.OpInt {
		panic(GiveUp{})
	}
	result := operator.Meaning(t, x)
	defined, fault := operator.Domain(t.Name, x)
	switch {
	case t.Kind == semantics.Operator:
		return r.ordinary(Datum{result}, demanding(defined, s))
	case operator.Compares(t.Name):
		return r.ordinary(inject(t.To, result, x[1:], nil), s)
	}
	return r.ordinary(inject(t.To, defined, Datum{result}, fault), s)
}

// A Source makes the leaves of a value about which nothing else is known.
type Source func(name string, sort formula.Sort) *formula.Term

// Arbitrary returns any value of type t.
func (r *Reader) Arbitrary(t *semantics.Type, name string, leaf Source) Datum {
	switch t.Kind {
	case semantics.UnitType, semantics.VoidType:
		return nil
	case semantics.ProductType:
		return slices.Concat(r.Arbitrary(t.Left, name+".1", leaf), r.Arbitrary(t.Right, name+".2", leaf))
	case semantics.SumType:
		onLeft := formula.Bool(Inhabited(t.Left))
		if t.IsBool() {
			onLeft = leaf(name, formula.BoolSort)
		} else if Inhabited(t.Left) && Inhabited(t.Right) {
			onLeft = leaf(name+".is_inl", formula.BoolSort)
		}
		return inject(t, onLeft, r.Arbitrary(t.Left, name+".inl", leaf), r.Arbitrary(t.Right, name+".inr", leaf))
	case semantics.VariableType:
		if r.Singletons {
			return Zero(t)
		}
	}
	return Datum{leaf(name, t.Data)}
}

// Carried is the type of what a way passes. In a proof, an integer tells the
// exceptions that are not mentioned, and their values, apart.
func (r *Reader) Carried(t *semantics.Type, way int) *semantics.Type {
	switch {
	case way == Normally:
		return t
	case way == Never:
		return unitType
	case way == len(r.Exceptions)-1 && r.proof != nil:
		return intType
	}
	return r.Exceptions[way].Payload
}

// AnyPoint ends in one of ways, the last if its choices are all false, and
// leaves anything in the written locations of s.
func (r *Reader) AnyPoint(t *semantics.Type, ways []int, s State, written []*semantics.Location, leaf Source) Point {
	for _, l := range written {
		sort := l.Type
		if l == r.Program.Outputs && r.proof != nil {
			sort = formula.IntSort
		}
		s = s.With(l, leaf(Slot(l), sort))
	}
	p, undecided := r.Point(Normally, nil, s), formula.True
	p.When[Normally] = formula.False
	for i, way := range ways {
		if p.When[way] = undecided; i < len(ways)-1 {
			taken := leaf(choiceOf(way), formula.BoolSort)
			p.When[way], undecided = formula.And(undecided, taken), formula.And(undecided, formula.Not(taken))
		}
		p.Values[way] = r.Arbitrary(r.Carried(t, way), ValueOf(way), leaf)
	}
	return p
}

// The names of leaves.
func Slot(l *semantics.Location) string { return fmt.Sprintf("@%s#%d", l.Name, l.Index()) }
func choiceOf(way int) string           { return "?" + strconv.Itoa(way) }
func ValueOf(way int) string            { return "!" + strconv.Itoa(way) }
