package equate

import (
	"flag"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

var equations = flag.Int("equations", 150, "random equations to decide")

type arrow struct{ text, from, to string }

var atoms = []arrow{
	{"lookup(x)", "unit", "int"}, {"lookup(y)", "unit", "int"}, {"const(1)", "unit", "int"}, {"u", "unit", "int"},
	{"update(x)", "int", "unit"}, {"update(y)", "int", "unit"}, {"forget", "int", "unit"}, {"k", "unit", "unit"},
	{"tag(T)", "int", "void"}, {"tag(R)", "int", "void"}, {"untag(T)", "void", "int"}, {"untag(R)", "void", "int"},
	{"empty", "void", "int"}, {"empty", "void", "unit"}, {"f", "int", "int"}, {"g", "int", "int"}, {"neg", "int", "int"},
	{"do x := y end", "unit", "unit"}, {"do if x > 0 then throw T(y) end end", "unit", "unit"},
	{"do for i in 0..2 do x := x + y end end", "unit", "unit"},
}

type generator struct{ *rand.Rand }

func (g generator) oneOf(words ...string) string { return words[g.IntN(len(words))] }

// term may be ill-formed, but is well typed.
func (g generator) term(from, to string, size int) string {
	between := g.oneOf("unit", "int", "int", "void")
	switch choice := g.IntN(12); {
	case size <= 0:
	case choice == 0:
		return fmt.Sprintf("down(%s)", g.term(from, to, size-1))
	case choice == 1:
		return fmt.Sprintf("try(%s, T, %s)", g.term(from, to, size-1), g.term("int", to, size-2))
	case choice == 2:
		return fmt.Sprintf("pi1 o <%s, %s>", g.term(from, to, size-2), g.term(from, between, size-2))
	case choice == 3:
		return fmt.Sprintf("pi2 o <%s, %s>", g.term(from, between, size-2), g.term(from, to, size-2))
	case choice == 4:
		return fmt.Sprintf("[%s | %s] o inl", g.term(from, to, size-2), g.term(between, to, size-2))
	case choice == 5:
		return fmt.Sprintf("[%s | %s] o inr", g.term(between, to, size-2), g.term(from, to, size-2))
	default:
		return g.term(between, to, size-1) + " o " + g.term(from, between, size-2)
	}
	var fitting []string
	for _, a := range atoms {
		if a.from == from && a.to == to {
			fitting = append(fitting, a.text)
		}
	}
	if from == to {
		fitting = append(fitting, "id", "id")
	}
	if len(fitting) == 0 {
		return g.term("int", to, 0) + " o " + g.term(from, "int", 0)
	}
	return g.oneOf(fitting...)
}

// theorem has sides that share a context, so that many are true.
func (g generator) theorem() string {
	decoration := func() string { return fmt.Sprintf("@ (%d,%d)", g.IntN(3), g.IntN(3)) }
	relation := func() string { return g.oneOf("===", "==~", "~==", "~~") }
	own, given := decoration(), ""
	from, to := g.oneOf("unit", "int", "void"), g.oneOf("unit", "int", "void")
	left, right := g.term(from, to, g.IntN(4)), g.term(from, to, g.IntN(2))
	if g.IntN(4) == 0 {
		given, from, to, left, right = "given f "+relation()+" g", "int", "int", "f", "g"
	}
	before, after := g.term(g.oneOf("unit", "int"), from, g.IntN(2)), g.term(to, g.oneOf("unit", "int"), g.IntN(2))
	return fmt.Sprintf("exception T(int) exception R(int)\n"+
		"theorem t(f: int -> int %s, g: int -> int %s, u: unit -> int %s, k: unit -> unit %s) %s:\n%s %s %s",
		own, own, decoration(), decoration(), given,
		strings.Join([]string{after, left, before}, " o "), relation(), strings.Join([]string{after, right, before}, " o "))
}

// An interpretation gives binders meanings by hashing, and shares no code with tables.
type interpretation struct {
	*world
	seed int
}

func (in interpretation) leaves(t *semantics.Type, draw func(int) int) (values []value.Value) {
	for _, leaf := range zero(t) {
		if leaf.Sort.Base == lang.BoolType {
			values = append(values, value.Bool(false))
		} else {
			values = append(values, value.Int(int64(draw(4)-1)))
		}
	}
	return values
}

func (in interpretation) point(t *semantics.Type, exceptional bool, draw func(int) int) (p semantics.Point, ok bool) {
	ways := in.ways(t, exceptional)
	if len(ways) == 0 {
		return p, false
	}
	if p.Exception = in.exceptions[ways[max(0, len(ways)-1-draw(len(ways)+1))]]; p.Exception != nil {
		t = p.Exception.Payload
	}
	p.Values, p.State = in.leaves(t, draw), map[*semantics.Location]value.Value{}
	for _, l := range in.variables {
		p.State[l] = value.Int(int64(draw(4) - 1))
	}
	return p, true
}

func (in interpretation) text(p semantics.Point, withState bool) string {
	text := fmt.Sprint(in.wayOf(p.Exception), p.Values)
	for _, l := range in.variables {
		if withState {
			text += " " + p.State[l].String()
		}
	}
	return text
}

// binder makes g agree with f as far as the given demands, and no further.
func (in interpretation) binder(b *semantics.Term, at semantics.Point) semantics.Point {
	as := func(name string) semantics.Point {
		hash := fnv.New64()
		fmt.Fprint(hash, name, in.text(at, b.Effects.State > 0))
		p, _ := in.point(b.To, b.Effects.Exceptions > 0, rand.New(rand.NewPCG(hash.Sum64(), uint64(in.seed))).IntN)
		if b.Effects.State < 2 {
			p.State = maps.Clone(at.State)
		}
		return p
	}
	own := as(b.Name)
	if b.Name != "g" || len(in.Givens) == 0 || at.Exception != nil && !takesExceptions(in.Givens[0].Relation) {
		return own
	}
	tied := as("f")
	if in.compared(in.Givens[0].Relation) == nil {
		tied.State = own.State
	}
	return tied
}

// differs evaluates the claim at random, as one of the relation r.
func differs(t *testing.T, w *world, r lang.Relation) bool {
	for seed := range 60 {
		in := interpretation{w, seed}
		start, ok := in.point(w.Claim.Left.From, takesExceptions(r), rand.New(rand.NewPCG(1, uint64(seed))).IntN)
		if !ok {
			return false
		}
		left, _ := semantics.EvaluateTerm(t.Context(), w.program, w.Claim.Left, start, in.binder)
		right, _ := semantics.EvaluateTerm(t.Context(), w.program, w.Claim.Right, start, in.binder)
		if withState := w.compared(r) != nil; in.text(left, withState) != in.text(right, withState) {
			return true
		}
	}
	return false
}

func TestRandomEquations(t *testing.T) {
	pool, g, tally := startPool(t), generator{rand.New(rand.NewPCG(3, 7))}, map[string]int{}
	for decided := 0; decided < *equations; {
		source := g.theorem()
		program := translate(t, source)
		if program.Err() != nil {
			continue
		}
		decided++
		c := program.Conjectures[0]
		w, result, derived := newWorld(program, c), decide(t, pool, program, c), semantics.Search(t.Context(), c, nil) != nil
		if tally[result.verdict()]++; derived {
			tally["derived"]++
		}
		claimed := slices.Clone(result.Weaker)
		if result.Holds || derived {
			claimed = append(claimed, c.Claim.Relation)
		}
		for _, r := range claimed {
			if differs(t, w, r) {
				t.Errorf("proved with %v (by the kernel: %v), but evaluates as false:\n%s", r, derived, source)
			}
		}
		switch found := result.Countermodel; {
		case found == nil && !result.Holds:
			t.Errorf("not decided:\n%s", source)
		case found == nil:
		case derived:
			t.Errorf("derived, but has the countermodel %+v:\n%s", found, source)
		case found.Left.Value == found.Right.Value && (w.compared(c.Claim.Relation) == nil || found.Left.sameState(found.Right)):
			t.Errorf("the sides agree in the countermodel %+v:\n%s", found, source)
		}
	}
	if t.Log(tally); min(tally["holds"], tally["fails"]) < *equations/5 {
		t.Errorf("the equations are too one-sided: %v", tally)
	}
}
