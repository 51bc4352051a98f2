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
	v := vocabularyOf(e.mapped(canonical))
	arguments := finiteValues(e.Left.From)
	if e.Relation&weakExceptions == 0 {
		for _, exception := range including(v.exceptions, &Exception{Name: "Unmentioned", Payload: unitType}) {
			for _, x := range finiteValues(exception.Payload) {
				x.raised = exception
				arguments = append(arguments, x)
			}
		}
	}
	locations := without(v.locations, func(l *Location) bool { return l == p.Inputs || l == p.Consumed || l == p.Outputs })
	shown := locations
	if e.Relation&weakState != 0 {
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

// A termMaker makes random canonical terms.
type termMaker struct {
	*rand.Rand
	program    *Program
	locations  []*Location
	exceptions []*Exception
	further    []*Term // commands with further effects
	s, e       int     // the decoration to aim for
	marked     bool
}

func newTermMaker(t *testing.T, seed uint64) *termMaker {
	p := theoremsIn(t, twoExceptions+`theorem atoms:
		do print "a" end o do print "b" end o do read y end o
		do while x == 1 do skip end end o do assume y == 1 end o do assert x == 0 end
		=== throw(T) o lookup(x) o throw(R) o lookup(y)`)
	claim := p.Conjectures[0].Claim
	v := vocabularyOf(Equation{Left: canonical(claim.Right), Right: canonical(claim.Right)})
	return &termMaker{
		Rand: rand.New(rand.NewPCG(seed, 0)), program: p,
		locations: v.locations, exceptions: v.exceptions, further: mapTerms(claim.Left.Parts, canonical),
	}
}

// arbitrary is the choice *, which no theorem can write.
func arbitrary(to *Type) *Term {
	return &Term{Kind: Choose, From: unitType, To: to, Effects: &Effects{Marks: NonDeterministic}}
}

func pickOne[T any](g *termMaker, options ...T) T { return options[g.IntN(len(options))] }

func (g *termMaker) anyType() *Type {
	return pickOne(g, unitType, unitType, intType, intType, boolType, voidType, product(intType, intType), sum(intType, unitType))
}

// any picks a decoration first, so that low ones are common.
func (g *termMaker) any(from, to *Type) *Term {
	g.s, g.e, g.marked = g.IntN(3), pickOne(g, 0, 0, 1, 2), g.IntN(3) == 0
	return g.term(from, to, g.IntN(4))
}

func (g *termMaker) term(from, to *Type, depth int) *Term {
	for {
		if t := g.attempt(from, to, depth); t != nil {
			return t
		}
	}
}

func (g *termMaker) attempt(from, to *Type, depth int) *Term {
	x, e, skip := pickOne(g, g.locations...), pickOne(g, g.exceptions...), identity(unitType)
	part := func(from, to *Type) *Term { return g.term(from, to, max(depth-1, 0)) }
	switch n := g.IntN(16); {
	case depth > 0 && n < 8:
		middle := g.anyType()
		if middle == voidType && g.e == 0 {
			return nil
		}
		return then(part(from, middle), part(middle, to))
	case depth > 0 && n == 8 && g.e > 0:
		return canonical(pickOne(g, down(part(from, to)), try(part(from, to), e, part(intType, to))))
	case from.Kind == SumType && n < 12:
		return withParts(&Term{Kind: Copair}, []*Term{part(from.Left, to), part(from.Right, to)})
	case from.Kind == ProductType && n < 12:
		return then(pickOne(g, first(from), second(from)), part(intType, to))
	case from.Kind == VoidType && g.e == 2 && n < 12:
		return then(untag(e), part(intType, to))
	case from.equal(to) && n%2 == 0:
		return identity(from)
	case from.Kind == VoidType:
		return fromVoid(to)
	case to.Kind == VoidType:
		return then(part(from, intType), tag(e, lang.Span{}))
	case to.Kind == ProductType:
		return withParts(&Term{Kind: Pair}, []*Term{part(from, to.Left), part(from, to.Right)})
	case to.IsBool() && n%3 == 0:
		return then(part(from, product(intType, intType)), operator("lt", product(intType, intType), boolType))
	case to.Kind == SumType:
		injection := pickOne(g, left(to), right(to))
		return then(part(from, injection.From), injection)
	case to.Kind == DataType && g.marked && g.IntN(3) == 0:
		return closed(from, arbitrary(to))
	case to.Kind == DataType && g.s > 0 && n%3 > 0:
		return closed(from, lookup(x))
	case to.Kind == DataType:
		return closed(from, constant(value.Int(g.Int64N(2))))
	case g.marked && g.IntN(2) == 0:
		return closed(from, pickOne(g, g.further...))
	case g.s == 2 && g.IntN(4) > 0:
		return then(part(from, intType), update(x))
	}
	return closed(from, skip)
}
