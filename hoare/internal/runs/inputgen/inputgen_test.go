package inputgen

import (
	"fmt"
	"slices"
	"testing"

	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

func subjectOf(t *testing.T, source string) *runner.Subject {
	t.Helper()
	program, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return runner.NewSubject(program, interp.Compile(program), program.Main)
}

func draw(subject *runner.Subject, seed int64, n int) []runner.Case {
	sampler, cases := New(subject, seed), make([]runner.Case, n)
	for i := range cases {
		cases[i] = sampler.Next()
	}
	return cases
}

func TestTheSeedDeterminesTheSequence(t *testing.T) {
	subject := subjectOf(t, "{ len(A) == n && A[0][0] > 0 && b } read x; x := *")
	first, again, other := fmt.Sprint(draw(subject, 1, 200)), fmt.Sprint(draw(subject, 1, 200)), fmt.Sprint(draw(subject, 2, 200))
	if first != again || first == other {
		t.Errorf("same seed, same cases: %v; other seed, same cases: %v", first == again, first == other)
	}
}

func TestSmallestFirstThenBoundaries(t *testing.T) {
	cases := draw(subjectOf(t, "function f(n): int := n + 123456 y := f(x) + z + len(append(a, 0))"), 0, 1000)
	if got := fmt.Sprint(cases[0]); got != "{[0 0 []] [] [] 0}" {
		t.Errorf("the first case is %s", got)
	}
	for name, wanted := range map[string]func(in []value.Value) bool{
		"-1":                       func(in []value.Value) bool { return in[0].String() == "-1" },
		"next to a constant":       func(in []value.Value) bool { return in[0].String() == "123457" },
		"past 64 bits":             func(in []value.Value) bool { return value.BitLen(in[0]) > 64 },
		"equal and large":          func(in []value.Value) bool { return value.Equal(in[0], in[1]) && value.BitLen(in[0]) > 8 },
		"an array sized by an int": func(in []value.Value) bool { return in[2].Len() > 4 && in[0].String() == fmt.Sprint(in[2].Len()) },
	} {
		if !slices.ContainsFunc(cases, func(c runner.Case) bool { return wanted(c.Inputs) }) {
			t.Errorf("no case is %s", name)
		}
	}
}

func TestStdinOnlyIfItIsRead(t *testing.T) {
	for source, want := range map[string]bool{
		"y := x": false, "proc p() do read x end y := x": false, "proc p() do read x end p()": true, "assert len(inputs()) < 9": true,
	} {
		got := slices.ContainsFunc(draw(subjectOf(t, source), 0, 50), func(c runner.Case) bool { return len(c.Stdin) > 0 })
		if got != want {
			t.Errorf("%s: stdin %v, want %v", source, got, want)
		}
	}
}

func TestMostCasesMeetSimplePreconditions(t *testing.T) {
	for _, precondition := range []string{
		"1000 <= x < 1003",
		"x == X && y == Y && z == x + y",
		"0 <= i < j < len(a) && a[i] != a[j]",
		"len(a) == n && len(b) == n && n > 2 && a[0] == b[0]",
		"len(A) == n && n > 0 && (forall i in 0..n :: len(A[i]) == n) && A[0][0] != 0",
		"forall i in 0..len(a) :: 0 <= a[i] < 2",
		"forall i in 0..len(a), j in i..len(a) :: a[i] <= a[j]",
		"p && !q && (p ==> x % 100 == 7)",
		"len(inputs()) == 3",
		"ok(a, n)",
	} {
		subject := subjectOf(t, "function ok(v: int[], n): bool := len(v) == n + 1 && n >= 0 { "+precondition+" } skip")
		met := 0
		for _, c := range draw(subject, 0, 400) {
			result, err := subject.Run(t.Context(), c, 100_000)
			if err != nil {
				t.Fatal(err)
			}
			if result.Outcome == interp.Normal {
				met++
			}
		}
		if met < 240 {
			t.Errorf("only %d of 400 cases meet %s", met, precondition)
		}
	}
}

func TestGivenValuesAreKept(t *testing.T) {
	subject := subjectOf(t, "{ n == len(a) && a[0] > 0 } skip")
	sampler, n := New(subject, 0), slices.IndexFunc(subject.Inputs, func(v *lang.Var) bool { return v.Name == "n" })
	for range 100 {
		c := sampler.NextWith(map[*lang.Var]value.Value{subject.Inputs[n]: value.Int(30)})
		if c.Inputs[n].String() != "30" || c.Inputs[1-n].Len() != 30 {
			t.Fatalf("got %v", c.Inputs)
		}
	}
}
