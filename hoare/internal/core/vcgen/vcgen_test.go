package vcgen

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func theoryOf(t *testing.T, source string) *Theory {
	t.Helper()
	program, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return NewTheory(semantics.Translate(program))
}

// size counts the distinct hypotheses, and the edges of all formulas.
func size(t *testing.T, source string) int {
	t.Helper()
	th := theoryOf(t, source)
	proof, err := th.Prove(th.Program.Main, Options{})
	if err != nil {
		t.Fatal(err)
	}
	seen := map[*Hypothesis]bool{}
	var roots []*formula.Term
	for _, c := range proof.Conditions {
		roots = append(roots, c.Goal)
		for h := c.Path; h != nil && !seen[h]; h = h.Earlier {
			seen[h], roots = true, append(roots, h.Formula)
		}
	}
	total := len(roots)
	formula.Walk(func(f *formula.Term) bool { total += len(f.Args); return true }, roots...)
	return total
}

func TestConditionsAreLinearInTheProgram(t *testing.T) {
	for name, shape := range map[string][4]string{ // before, repeated, middle, repeated
		"branches":        {"", "if x > y then x := x - 1 else y := y + x end; assert x != y;", "", ""},
		"handlers":        {"", "try x := x / y catch DivByZero => y := x end; assert y != 3;", "", ""},
		"many throws":     {"try ", "x := x + y; if x == 7 then throw E(x) end; assert x != 8;", "catch E(v) => y := v end", ""},
		"nested finally":  {"", "try x := x / y; ", "skip", " finally y := y + x; assert y > 0 end"},
		"nested branches": {"", "if x > y then x := x - y; assert x != 1; ", "skip", " else y := y + 1 end"},
		"nested loops":    {"", "while x > y invariant x > 0 do x := x - y; if x == 2 then break end; ", "skip", " end"},
	} {
		program := func(n int) string {
			return shape[0] + strings.Repeat(shape[1], n) + shape[2] + strings.Repeat(shape[3], n) + "\n{ x > y }"
		}
		if small, large := size(t, program(20)), size(t, program(80)); large > 9*small/2 {
			t.Errorf("%s: four times the program has %d parts against %d", name, large, small)
		}
	}
}

func TestExponentialInliningIsRefused(t *testing.T) {
	source := "proc p0() do skip end\n"
	for i := 1; i <= 60; i++ {
		source += fmt.Sprintf("proc p%d() do p%d(); p%d() end\n", i, i-1, i-1)
	}
	th := theoryOf(t, source+"p60()")
	if _, err := th.Prove(th.Program.Main, Options{MaxWork: 10_000}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v, want ErrTooLarge", err)
	}
}
