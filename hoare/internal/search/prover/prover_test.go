package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// lastProblem returns the last condition of a program.
func lastProblem(tb testing.TB, source string) sequent {
	conditions := conditionsOf(tb, source)
	last := conditions[len(conditions)-1]
	return sequent{last.Path.Formulas(), last.Goal}
}

func TestSatisfy(t *testing.T) {
	const sum = "function sum(a: int[], n) requires 0 <= n <= len(a) decreases n := if n == 0 then 0 else sum(a, n - 1) + a[n - 1]\n"
	for _, precondition := range []string{
		"len(a) > 2 && forall i in 0..len(a), j in i + 1..len(a) :: a[i] < a[j]",
		"len(a) > 1 && forall i, j :: 0 <= i < j < len(a) ==> a[i] != a[j]",
		"len(A) > 1 && w > 1 && (forall i in 0..len(A) :: len(A[i]) == w) && A[1][1] > A[0][0]",
		"len(A) == n && n > 1 && (forall i in 0..n :: len(A[i]) == n) && forall i in 0..n, j in 0..n :: A[i][j] == -A[j][i]",
		"m > 2 && a * u == 1 (mod m)",
		"m > 1 && gcd(a * d - b * c, m) == 1 && a > 1",
		"x == 123456789 + y && y * y > 5",
		"len(a) > 1 && sum(a, len(a)) == 17",
	} {
		t.Run(precondition, func(t *testing.T) {
			facts := lastProblem(t, sum+"{ "+precondition+" } skip { false }").Hypotheses
			models := map[string]bool{}
			for seed := range 6 {
				result, err := Satisfy(t.Context(), solver, facts, Options{Seed: seed, Timeout: time.Minute})
				if err != nil || result.Status != Invalid {
					t.Fatalf("seed %d: %v, %v", seed, result.Status, err)
				}
				if truth, err := f.Eval(f.And(facts...), result.Model); err != nil || !truth.Bool() {
					t.Fatalf("seed %d: %v is no model", seed, result.Model)
				}
				var text string
				for _, symbol := range f.Symbols(facts...) {
					text += fmt.Sprint(" ", symbol, "=", f.Constant(result.Model[symbol], symbol.Sort))
				}
				models[text] = true
			}
			if len(models) < 4 {
				t.Errorf("six seeds give only %v", models)
			}
		})
	}
}

func TestSatisfyPrefersSmallValues(t *testing.T) {
	facts := lastProblem(t, "{ x > 100 * y + 7 && z > 500 } skip { false }").Hypotheses
	result, err := Satisfy(t.Context(), solver, facts, Options{})
	if err != nil || len(result.Model) != 3 {
		t.Fatal(result, err)
	}
	for symbol, v := range result.Model {
		if symbol.Name != "z" && v.Big().BitLen() > 3 {
			t.Errorf("%v = %v", symbol, v.Big())
		}
	}
}

func TestSatisfyFindsContradictions(t *testing.T) {
	for _, precondition := range []string{"x > 3 && x < 2", "m > 1 && a * u == 1 (mod m) && divides(m, a)"} {
		facts := lastProblem(t, "{ "+precondition+" } skip { false }").Hypotheses
		if result, err := Satisfy(t.Context(), solver, facts, Options{}); err != nil || result.Status != Valid {
			t.Errorf("%s: %v, %v", precondition, result.Status, err)
		}
	}
}

func TestIdentitiesAreThoseUsed(t *testing.T) {
	result := decide(t, lastProblem(t, "{ gcd(a, m) == 1 && divides(m, a * x) } skip { divides(m, x) }"), Options{})
	if result.Method != "algebra" || strings.Count(strings.Join(result.Identities, "\n"), "since") != 1 ||
		result.Identities[0] != "m divides x, since" {
		t.Errorf("got %+v", result)
	}
}

func TestFunctionsWithoutDefinition(t *testing.T) {
	unknown := &f.Func{Name: "g", Params: []*f.Term{f.Bound("n", f.IntSort)}, Result: f.IntSort}
	x, y := f.Symbol("x", f.IntSort), f.Symbol("y", f.IntSort)
	same := f.Eq(f.Apply(unknown, x), f.Apply(unknown, y))
	if got := decide(t, sequent{[]*f.Term{f.Eq(x, y)}, same}, Options{Effort: Quick}); got.Status != Valid {
		t.Errorf("congruence is %v", got.Status)
	}
	if got := decide(t, sequent{[]*f.Term{same}, f.Eq(x, y)}, Options{Effort: Quick}); got.Status != Invalid {
		t.Errorf("injectivity is %v", got.Status)
	}
}

func TestLimits(t *testing.T) {
	fermat := lastProblem(t, "{ x > 0 && y > 0 && z > 0 } skip { x^3 + y^3 != z^3 }")
	if got := decide(t, fermat, Options{Timeout: time.Millisecond}); got.Status != Timeout {
		t.Errorf("out of time: %v", got.Status)
	}
	if got := decide(t, fermat, Options{Effort: Quick}); got.Status != Unknown {
		t.Errorf("out of work: %v", got.Status)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Decide(ctx, solver, fermat.problem(), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	missing := evidence.NewSolver("no-such-z3", 1)
	defer missing.Close()
	if _, err := Decide(t.Context(), missing, fermat.problem(), Options{}); !errors.Is(err, z3.ErrMissing) {
		t.Errorf("without Z3: %v", err)
	}
}

var longPrograms = map[string]string{
	"if":    "if x > %d then y := y + 1 else y := y + 2 end; assert y >= 0;\n",
	"try":   "try if x == %d then throw E(y + 1) end; y := y + 2 catch E(v) => y := v end; assert y >= 0 && n > 0;\n",
	"bound": "if x > %[1]d then y := y + n else x := x + 1 end; assert y >= 0;\n",
	"array": "if x > %[1]d then a[0] := a[0] + 1 else a[1] := %[1]d end; assert a[0] >= 0;\n",
}

func longProgram(statement string, count int) string {
	var b strings.Builder
	b.WriteString("{ y >= 0 && n > 0 && len(a) > 1 && a[0] >= 0 }\n")
	for i := range count {
		fmt.Fprintf(&b, statement, i)
	}
	return b.String()
}

func TestLongProgramsAreProvedOnSlices(t *testing.T) {
	for name, statement := range longPrograms {
		conditions := conditionsOf(t, longProgram(statement, 400))
		for _, c := range conditions[len(conditions)-8:] {
			p := sequent{c.Path.Formulas(), c.Goal}
			got := decide(t, p, Options{})
			if got.Status != Valid || got.Method != "inspection" && got.Method != "intervals" && !strings.HasSuffix(got.Method, "on a slice") {
				t.Errorf("%s: %v is %v by %s", name, c.Goal, got.Status, got.Method)
			}
		}
	}
}

func TestSlicesNeverRefute(t *testing.T) {
	steps := "y := 0;" + strings.Repeat("if * then y := y + 1 else y := y - 1 end; y := 0 - y + y; assume z > y;", 60)
	far := lastProblem(t, "{ w > 0 } v := w; "+steps+strings.Repeat("v := v + 1;", 300)+"assert v > 300")
	if !larger(minSliced, far.problem()) {
		t.Fatal("the problem is too small to be sliced")
	}
	if got := decide(t, far, Options{}); got.Status != Valid {
		t.Errorf("%v by %s", got.Status, got.Method)
	}
}

func decideAll(b *testing.B, source string) {
	conditions := conditionsOf(b, source)
	for b.Loop() {
		for _, c := range conditions {
			decide(b, sequent{c.Path.Formulas(), c.Goal}, Options{})
		}
	}
	b.ReportMetric(float64(len(conditions)), "conditions")
}

func BenchmarkPrograms(b *testing.B) {
	for _, file := range programs(b) {
		if slices.Contains([]string{"integer-square-root", "rank2", "insertion-sort", "echelon-form", "wrong-sign"}, file.Name) {
			b.Run(file.Name, func(b *testing.B) { decideAll(b, string(file.Data)) })
		}
	}
}

func BenchmarkLongPrograms(b *testing.B) {
	for _, name := range []string{"if", "try", "bound", "array"} {
		for _, count := range []int{200, 2000} {
			b.Run(fmt.Sprint(name, count), func(b *testing.B) { decideAll(b, longProgram(longPrograms[name], count)) })
		}
	}
}

func TestLongChainOfJoinsIsProvedByIntervals(t *testing.T) {
	steps := "{ z >= 0 }" + strings.Repeat("if * then z := z + 1 else z := z + 2 end;", 500)
	if got := decide(t, lastProblem(t, steps+"assert z >= 500"), Options{}); got.Status != Valid || got.Method != "intervals" {
		t.Errorf("%v by %s", got.Status, got.Method)
	}
	if got := decide(t, lastProblem(t, steps+"assert z > 500"), Options{Effort: Quick}); got.Status == Valid {
		t.Errorf("a false claim is valid by %s", got.Method)
	}
}

func TestSliceFindsAFactInTheMiddle(t *testing.T) {
	filler := strings.Repeat("w := *; assume w > z;", 500)
	p := lastProblem(t, filler+"assume u > v;"+filler+"assert u + 1 > v")
	for slice := range slicesOf(p.problem()) {
		if got := decide(t, sequent{slice.Negation(), f.False}, Options{}); got.Status != Valid {
			t.Errorf("the first slice is %v", got.Status)
		}
		return
	}
	t.Error("there is no slice")
}
