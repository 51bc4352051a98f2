package hoare_test

import (
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

func TestRememberDecidesOnlyWhatChanged(t *testing.T) {
	verifier, err := hoare.NewVerifier(hoare.Options{Remember: true})
	if err != nil {
		t.Fatal(err)
	}
	defer verifier.Close()
	text := `
function step(n) := n + 1
function twice(n) := step(step(n))
proc p(x) returns (y) ensures y == twice(x) do y := x + 2 end
proc q(x) returns (y) requires x > 0 ensures y > 1 do y := 2 * x end
`
	for _, edit := range []struct {
		name, from, to string
		verdict        hoare.Verdict
		anew           int
	}{
		{"the first time", "", "", hoare.Proved, 2},
		{"a comment", "proc p", "// moved down\nproc p", hoare.Proved, 0},
		{"one body", "2 * x", "3 * x", hoare.Proved, 1},
		{"a hypothesis", "x > 0", "x >= 0", hoare.Refuted, 1},
		{"a refuted file again", "", "", hoare.Refuted, 0},
		{"the hypothesis back", "x >= 0", "x > 0", hoare.Proved, 0},
		{"a function that a function calls", "n + 1", "n + 2", hoare.Refuted, 1},
	} {
		text = strings.Replace(text, edit.from, edit.to, 1)
		program, err := lang.Parse("edited.imp", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		before := verifier.DecidedAnew()
		report, err := verifier.Verify(t.Context(), program)
		if err != nil {
			t.Fatal(err)
		}
		if anew := verifier.DecidedAnew() - before; report.Verdict != edit.verdict || anew != edit.anew {
			t.Errorf("%s: %s with %d decided anew, want %s with %d", edit.name, report.Verdict, anew, edit.verdict, edit.anew)
		}
	}
}
