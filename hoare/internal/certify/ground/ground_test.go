package ground

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/formulatest"
	"github.com/impexc/impexc/hoare/internal/solvertest"
)

type facts = []*f.Term

var (
	x, y, z, p = formulatest.Symbols[0], formulatest.Symbols[1], formulatest.Symbols[2], formulatest.Symbols[3]
	a, b, c    = formulatest.Symbols[4], formulatest.Symbols[5], f.Symbol("c", formulatest.Ints)
	flags      = formulatest.Symbols[6]
)

func times(k int64, t *f.Term) *f.Term { return f.Mul(f.Int(k), t) }
func mod(t *f.Term, k int64) *f.Term   { return f.Mod(t, f.Int(k)) }

func between(lo int64, t *f.Term, hi int64) *f.Term {
	return f.And(f.Le(f.Int(lo), t), f.Le(t, f.Int(hi)))
}

func contradictions() map[string]facts {
	all := formulatest.New(1).Quantifier(2)
	next := func(t *f.Term) *f.Term { return mod(f.Add(times(1103515245, t), f.Int(12345)), 1<<31) }
	stored := f.Named("stored", f.Set(a, x, y))
	return map[string]facts{
		"false":            {f.False},
		"opposites":        {p, f.Not(p)},
		"own negation":     {f.Eq(p, f.Not(p))},
		"cycle":            {f.Lt(x, y), f.Le(y, z), f.Le(z, x)},
		"no unknown left":  {f.Ne(f.Add(x, y), f.Add(y, x))},
		"disequation":      {f.Le(x, y), f.Le(y, x), f.Ne(times(2, x), times(2, y))},
		"parity":           {f.Eq(times(2, x), f.Add(times(2, y), f.One))},
		"hidden parity":    {f.Eq(z, times(2, x)), f.Eq(z, f.Add(times(2, y), f.One))},
		"remainders":       {f.Eq(mod(x, 6), f.Int(5)), f.Eq(mod(x, 4), f.Int(2))},
		"large modulus":    {f.Ne(mod(f.Add(mod(x, 1000003), mod(y, 1000003)), 1000003), mod(f.Add(x, y), 1000003))},
		"two generations":  {f.Ne(next(next(x)), mod(f.Add(times(1103515245*1103515245, x), f.Int(1103515246*12345)), 1<<31))},
		"negative divisor": {f.Eq(f.Div(x, f.Int(-3)), f.Int(2)), f.Lt(x, f.Int(-6))},
		"divides":          {f.Divides(f.Int(6), x), f.Not(f.Divides(f.Int(-3), x))},
		"Pugh's example":   {between(27, f.Add(times(11, x), times(13, y)), 45), between(-10, f.Sub(times(7, x), times(9, y)), 4)},
		"product":          {f.Eq(x, z), f.Lt(f.Mul(x, y), f.Mul(z, y))},
		"arrays":           {f.Eq(a, b), f.Eq(c, b), f.Le(x, y), f.Le(y, x), f.Ne(f.Get(a, x), f.Get(c, y))},
		"array literal":    {f.Eq(x, y), f.Ne(f.Array(a.Sort, z, x), f.Append(f.Array(a.Sort, z), y))},
		"Boolean elements": {f.Lt(x, y), p, f.Ne(f.Set(flags, z, p), f.Set(flags, z, f.Lt(x, y)))},
		"choice of arrays": {f.Eq(f.Len(a), f.Len(b)), f.Ne(f.Len(f.Ite(p, a, b)), f.Len(a))},
		"abbreviation":     {f.Eq(b, f.Set(a, x, y)), f.Ne(f.Apply(formulatest.Sum, stored, z), f.Apply(formulatest.Sum, b, z))},
		"quantifier":       {f.Or(all, p), f.Not(all), f.Not(p)},
	}
}

// A script is a Coq file with a lemma for each refutation.
type script struct {
	library *Library
	lemmas  strings.Builder
}

func newScript() *script { return &script{library: NewLibrary()} }

func (s *script) String() string { return s.library.Text() + s.lemmas.String() }

// add states only the facts that r says it uses.
func (s *script) add(given facts, r *Refutation) {
	printer := gallina.NewPrinter()
	var names, hypotheses strings.Builder
	declared := map[*f.Func]bool{}
	f.Walk(func(t *f.Term) bool {
		switch {
		case t.Op == f.OpSymbol || t.Op == f.OpNamed:
			fmt.Fprintf(&names, " (%s : %s)", printer.Formula(t), gallina.Type(t.Sort))
		case t.Op == f.OpApply && !declared[t.Func]:
			declared[t.Func] = true
			fmt.Fprintf(&names, " (%s : ", printer.Function(t.Func))
			for _, param := range t.Func.Params {
				names.WriteString(gallina.Type(param.Sort) + " -> ")
			}
			names.WriteString(gallina.Type(t.Sort) + ")")
		}
		if t.Op == f.OpNamed {
			fmt.Fprintf(&hypotheses, " (%[1]s_is : %[1]s = %s)", printer.Formula(t), printer.Formula(t.Args[0]))
		}
		return true
	}, given...)
	for _, i := range r.Used() {
		fmt.Fprintf(&hypotheses, " (fact%d : %s = true)", i, printer.Formula(given[i]))
	}
	proof := r.Proof(s.library, printer,
		func(i int) string { return fmt.Sprint("fact", i) },
		func(named *f.Term) string { return printer.Formula(named) + "_is" })
	fmt.Fprintf(&s.lemmas, "Definition %s%d%s%s : False :=\n  %s.\n", "case", s.lemmas.Len(), &names, &hypotheses, proof)
}

func (s *script) check(t *testing.T) {
	t.Helper()
	if output, err := coqtest.Check(t, s.String()); err != nil || output != "" {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestContradictions(t *testing.T) {
	solver, s := solvertest.Start(t), newScript()
	for name, given := range contradictions() {
		r, err := Refute(t.Context(), solver, given)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		s.add(given, r)
	}
	t.Run("Coq", s.check)
}

func TestUnneededFactsAreLeftOut(t *testing.T) {
	given := facts{f.Lt(x, y)}
	for i := range 300 {
		given = append(given, f.Lt(x, f.Symbol(fmt.Sprint("other", i), f.IntSort)))
	}
	r, err := Refute(t.Context(), solvertest.Start(t), append(given, f.Lt(y, x)))
	if err != nil || !slices.Equal(r.Used(), []int{0, 301}) {
		t.Fatalf("got %v, %v", r, err)
	}
}

func TestModelsAreNoticed(t *testing.T) {
	solver := solvertest.Start(t)
	for _, given := range []facts{
		nil,
		{f.Lt(f.Mul(x, x), f.Zero)},
		{f.Ne(f.Get(a, x), f.Get(a, y))},
		{f.Eq(times(6, x), f.Add(times(10, y), times(15, z))), f.Lt(f.Zero, z)},
		counter(50, 104),
	} {
		if _, err := Refute(t.Context(), solver, given); !errors.Is(err, errSatisfiable) {
			t.Errorf("%v gave %v", given, err)
		}
	}
}

func TestCoqRejectsACorruptProof(t *testing.T) {
	coqtest.Require(t)
	given := facts{f.Or(p, f.Lt(f.Add(x, f.Int(7)), y)), f.Not(p), f.Le(y, f.Add(x, f.Int(7)))}
	r, err := Refute(t.Context(), solvertest.Start(t), given)
	if err != nil {
		t.Fatal(err)
	}
	s := newScript()
	s.add(given, r)
	s.check(t)
	for _, change := range [][2]string{
		{"(Farkas (Plus z1", "(Farkas (Plus z7"}, // the sum is not a number
		{"(Below", "(AtMost"},                    // the lemma is false
		{"z7 := (7)", "z7 := (8)"},               // the lemma is true, but of other facts
	} {
		if _, err := coqtest.Check(t, strings.Replace(s.String(), change[0], change[1], 1)); err == nil {
			t.Errorf("Coq accepts %s for %s", change[1], change[0])
		}
	}
}
