package statement

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/lang"
)

func parse(t *testing.T, source string) *lang.Program {
	t.Helper()
	p, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return p
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func state(t *testing.T, p *lang.Program) string {
	t.Helper()
	text, err := Program(p)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestNotationsMeanTheTree(t *testing.T) {
	coqtest.Require(t)
	sources := []string{read(t, "testdata/awkward.imp"), read(t, "../../../../examples/rank.imp"), ""}
	for seed := range uint64(15) {
		sources = append(sources, progen.Program(rand.New(rand.NewPCG(seed, 1)), progen.Config{Unranged: true}))
	}
	file := "From ImpExc Require Import Semantics.\nFrom ImpExc Require Notations.\n"
	for i, source := range sources {
		p := parse(t, source)
		_, module, _ := strings.Cut(state(t, p), "Notations.\n")
		file += fmt.Sprintf("Module P%d.\n%s\nDefinition same : the_program = %s := eq_refl.\nEnd P%[1]d.\n", i, module, plainProgram(p))
	}
	if output, err := coqtest.Check(t, file); err != nil || output != "" {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestStatementReadsBesideTheSource(t *testing.T) {
	text := state(t, parse(t, read(t, "../../../../examples/rank2.imp")))
	const want = `
  Definition declaration := <{ Procedure "inverse" (a, m) returns (u)
    requires [0 < a < m]
    ensures [a * u ≡ 1 mod m]
    throws [Split'(g) => [1 < g < m && g == gcd(a, m)]]
    decreases []
  do
    r, s, u, v ::= m, a, 0, 1;;
    while s != 0
      invariant [0 <= s < r; gcd(r, s) == gcd(a, m); a * u ≡ r mod m; a * v ≡ s mod m]
      decreases [s]
    do
      q ::= r / s;;
`
	if !strings.Contains(text, want) || !strings.Contains(text, `(* Line 14: the procedure "inverse". *)`) {
		t.Error(text)
	}
}

func TestVariablesKeepApart(t *testing.T) {
	text := state(t, parse(t, "var i\nproc main(n) do for i in 0..n do assert forall i in 0..i :: i < n end end\nmain(i)"))
	for _, want := range []string{`Global "i".`, `Bound "i".`, `Bound "i#2".`, `Procedure "main"`, `MainProgram "main program"`} {
		if !strings.Contains(text, want) {
			t.Errorf("no %s in\n%s", want, text)
		}
	}
}

func TestStringsStayText(t *testing.T) {
	for s, want := range map[string]string{
		"größe'":          `"größe'"`,
		`say "no"`:        `"say ""no"""`,
		"a\nb\\n\u202e":   `"a\nb\\n\u202e"`,
		"(* *) (*) x. y.": `"(\x2a \x2a) (\x2a) x.\x20y."`,
	} {
		if got := String(s); got != want {
			t.Errorf("String(%q) = %s, want %s", s, got, want)
		}
	}
}

func TestNestedChainsAreRefused(t *testing.T) {
	chain := "b"
	for range 40 {
		chain = "true == (" + chain + ") == true"
	}
	if _, err := Program(parse(t, "assert "+chain)); err == nil {
		t.Error("a text of 2^40 operands was printed")
	}
}
