package semantics

// This file judges equations by running both sides on a finite model, in which
// an integer is 0 or 1, and makes random terms of that model.

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
)

const twoExceptions = "exception T(int)\nexception R(int)\n"

func theoremsIn(t testing.TB, source string) *Program {
	t.Helper()
	syntax, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	p := Translate(syntax)
	if err := p.Err(); err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return p
}

func finiteValues(t *Type) (all []datum) {
	switch t.Kind {
	case UnitType:
		return []datum{{}}
	case DataType, VariableType:
		return []datum{scalar(value.Int(0)), scalar(value.Int(1))}
	case ProductType:
		for _, a := range finiteValues(t.Left) {
			for _, b := range finiteValues(t.Right) {
				all = append(all, datum{left: &a, right: &b})
			}
		}
	case SumType:
		for i, side := range []*Type{t.Left, t.Right} {
			for _, x := range finiteValues(side) {
				all = append(all, inject(t, i == 0, x))
			}
		}
	}
	return all
}

func datumText(t *Type, x datum) string {
	switch e := x.raised; {
	case e != nil:
		x.raised = nil
		return e.Name + "!" + datumText(e.Payload, x)
	case t.Kind == UnitType:
		return "()"
	case t.Kind == ProductType:
		return "(" + datumText(t.Left, *x.left) + "," + datumText(t.Right, *x.right) + ")"
	case t.Kind == SumType:
		onLeft, inner := cases(t, x)
		if onLeft {
			return "l" + datumText(t.Left, inner)
		}
		return "r" + datumText(t.Right, inner)
	}
	return x.value.String()
}

// finiteOutcomes is the set of outcomes over all choices. Input and output count
// even where the state does not, which is the stricter reading.
func finiteOutcomes(p *Program, t *Term, x datum, start state, shown []*Location) map[string]bool {
	all := map[string]bool{}
	var explore func(choices []Value)
	explore = func(choices []Value) {
		m, made := newMachine(context.Background(), p, EvalOptions{MaxSteps: 1000, Choices: choices}), 0
		maps.Copy(m.state, start)
		m.frame = &frame{routine: p.Main, entry: start}
		m.observe = func(t *Term, _ datum) func(datum) {
			if t.Kind == Choose {
				made++
			}
			return nil
		}
		defer func() {
			if failure := recover(); failure != nil {
				all[string(failure.(stop).outcome)] = true
			}
			for i := len(choices); i < min(made, 10); i++ {
				explore(slices.Concat(choices, slices.Repeat([]Value{value.Int(0)}, i-len(choices)), []Value{value.Int(1)}))
			}
		}()
		text := datumText(t.To, m.eval(t, x)) + m.output.String() + m.state.get(p.Consumed).String()
		for _, l := range shown {
			text += " " + m.state.get(l).String()
		}
		all[text] = true
	}
	explore(nil)
	return all
}

func holdsFinitely(p *Program, e Equation) bool {
	v := term.VocabularyOf(term.Sides(newImporter().equation(e))...)
	arguments := finiteValues(e.Left.From)
	if e.Relation&lang.WeakForExceptions == 0 {
		for _, exception := range append(mapped(v.Exceptions, exportedException), &Exception{Name: "Unmentioned", Payload: unitType}) {
			for _, x := range finiteValues(exception.Payload) {
				x.raised = exception
				arguments = append(arguments, x)
			}
		}
	}
	locations := without(mapped(v.Locations, exportedLocation), func(l *Location) bool { return l == p.Inputs || l == p.Consumed || l == p.Outputs })
	shown := locations
	if e.Relation&lang.WeakForState != 0 {
		shown = nil
	}
	for bits := range 1 << len(locations) {
		start := state{p.Inputs: value.Array(value.Int(1))}
		for i, l := range locations {
			start[l] = value.Int(int64(bits >> i & 1))
		}
		for _, x := range arguments {
			if !maps.Equal(finiteOutcomes(p, e.Left, x, start, shown), finiteOutcomes(p, e.Right, x, start, shown)) {
				return false
			}
		}
	}
	return true
}

// isTrue is holdsFinitely for the kernel's terms, which may have names that a rule made up.
func isTrue(p *Program, e term.Equation) bool {
	in, v, names := newImporter(), term.VocabularyOf(e.Left, e.Right), term.NewSubstitution()
	for _, l := range v.Locations {
		names.Locations[l] = in.location(exportedLocation(l))
	}
	for _, x := range v.Exceptions {
		names.Exceptions[x] = in.exception(exportedException(x))
	}
	return holdsFinitely(p, exportedEquation(e.Map(names.Term)))
}

func imported(t *Term) term.Term { return newImporter().term(t) }

// binary is an operator on two integers.
func binary(name string, to *Type) term.Term {
	return imported(operator(name, product(intType, intType), to))
}

// A termMaker makes random terms of the kernel.
type termMaker struct {
	*rand.Rand
	program    *Program
	locations  []term.Location
	exceptions []term.Exception
	further    []term.Term // commands with further effects
	s, e       int         // the decoration to aim for
	marked     bool
}

func newTermMaker(t *testing.T, seed uint64) *termMaker {
	p := theoremsIn(t, twoExceptions+`theorem atoms:
		do print "a" end o do print "b" end o do read y end o
		do while x == 1 do skip end end o do assume y == 1 end o do assert x == 0 end
		=== throw(T) o lookup(x) o throw(R) o lookup(y)`)
	claim := p.Conjectures[0].Claim
	v := term.VocabularyOf(imported(claim.Right))
	return &termMaker{
		Rand: rand.New(rand.NewPCG(seed, 0)), program: p,
		locations: v.Locations, exceptions: v.Exceptions, further: mapped(claim.Left.Parts, imported),
	}
}

// arbitrary is the choice *, which no theorem can write.
func arbitrary(to term.Type) term.Term {
	return imported(&Term{Kind: Choose, From: unitType, To: exportedType(to), Effects: &Effects{Marks: NonDeterministic}})
}

func pickOne[T any](g *termMaker, options ...T) T { return options[g.IntN(len(options))] }

func (g *termMaker) anyType() term.Type {
	return pickOne(g, term.Unit(), term.Unit(), term.Int(), term.Int(), term.Bool(), term.Void(), term.Product(term.Int(), term.Int()), term.Sum(term.Int(), term.Unit()))
}

// any picks a decoration first, so that low ones are common.
func (g *termMaker) any(from, to term.Type) term.Term {
	g.s, g.e, g.marked = g.IntN(3), pickOne(g, 0, 0, 1, 2), g.IntN(3) == 0
	return g.term(from, to, g.IntN(4))
}

func (g *termMaker) term(from, to term.Type, depth int) term.Term {
	for {
		if t := g.attempt(from, to, depth); !t.IsZero() {
			return t
		}
	}
}

func (g *termMaker) attempt(from, to term.Type, depth int) term.Term {
	x, e, skip := pickOne(g, g.locations...), pickOne(g, g.exceptions...), term.NewIdentity(term.Unit())
	part := func(from, to term.Type) term.Term { return g.term(from, to, max(depth-1, 0)) }
	switch n := g.IntN(16); {
	case depth > 0 && n < 8:
		middle := g.anyType()
		if middle == term.Void() && g.e == 0 {
			return term.Term{}
		}
		return term.Then(part(from, middle), part(middle, to))
	case depth > 0 && n == 8 && g.e > 0:
		return pickOne(g, term.Build(term.Down, part(from, to)), imported(try(exported(part(from, to)), exportedException(e), exported(part(term.Int(), to)))))
	case from.Kind() == term.SumType && n < 12:
		return term.Build(term.Copair, part(from.Left(), to), part(from.Right(), to))
	case from.Kind() == term.ProductType && n < 12:
		return term.Then(pickOne(g, term.NewFirst(from), term.NewSecond(from)), part(term.Int(), to))
	case from.Kind() == term.VoidType && g.e == 2 && n < 12:
		return term.Then(term.NewUntag(e), part(term.Int(), to))
	case from == to && n%2 == 0:
		return term.NewIdentity(from)
	case from.Kind() == term.VoidType:
		return term.FromVoid(to)
	case to.Kind() == term.VoidType:
		return term.Then(part(from, term.Int()), term.NewTag(e))
	case to.Kind() == term.ProductType:
		return term.Build(term.Pair, part(from, to.Left()), part(from, to.Right()))
	case to == term.Bool() && n%3 == 0:
		return term.Then(part(from, term.Product(term.Int(), term.Int())), binary("lt", boolType))
	case to.Kind() == term.SumType:
		injection := pickOne(g, term.NewLeft(to), term.NewRight(to))
		return term.Then(part(from, injection.From()), injection)
	case to.Kind() == term.DataType && g.marked && g.IntN(3) == 0:
		return term.Closed(from, arbitrary(to))
	case to.Kind() == term.DataType && g.s > 0 && n%3 > 0:
		return term.Closed(from, term.NewLookup(x))
	case to.Kind() == term.DataType:
		return term.Closed(from, term.NewConstant(value.Int(g.Int64N(2))))
	case g.marked && g.IntN(2) == 0:
		return term.Closed(from, pickOne(g, g.further...))
	case g.s == 2 && g.IntN(4) > 0:
		return term.Then(part(from, term.Int()), term.NewUpdate(x))
	}
	return term.Closed(from, skip)
}
