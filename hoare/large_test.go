package hoare_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

func repeated(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, separator)
}

// Each program is large enough to take the route that keeps it linear. Its
// postcondition ends in a number, which is right and then wrong.
func TestLargeProgramsKeepTheirMeaning(t *testing.T) {
	verifier, err := hoare.NewVerifier(hoare.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer verifier.Close()
	for name, program := range map[string]struct {
		text  string
		right int
	}{
		"targets": {"a := array(100, 0); " + repeated(100, "a[%d]", ", ") + " := " + repeated(100, "%d", ", ") + " { a[70] == %d }", 70},
		"handlers": {
			"{ x == 140 } try " + repeated(150, "if x == %[1]d then throw E%[1]d end", "; ") + " " +
				repeated(150, "catch E%[1]d => y := %[1]d", " ") + " end { y == %d }", 140,
		},
		"chain": {repeated(1100, "x%d := 1", "; ") + "; y := " + repeated(1100, "x%d", " + ") + " { y == %d }", 1100},
		"joins": {"{ y == 0 } " + strings.Repeat("if x > y then y := y + 1 else y := y + 2 end; ", 200) + "{ y >= %d }", 200},
	} {
		for claim, want := range map[int]hoare.Verdict{program.right: hoare.Proved, 2*program.right + 1: hoare.Refuted} {
			parsed, err := lang.Parse(name+".imp", fmt.Appendf(nil, program.text, claim))
			if err != nil {
				t.Fatal(err)
			}
			if report, err := verifier.Verify(t.Context(), parsed); err != nil || report.Verdict != want {
				t.Errorf("%s with %d: got %v, %v; want %s", name, claim, report, err, want)
			}
		}
	}
}
