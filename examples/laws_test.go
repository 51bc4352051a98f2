package examples

import (
	"regexp"
	"testing"

	"github.com/impexc/impexc/hoare"
)

var lawCounts = map[string]int{"laws/state.imp": 7, "laws/exceptions.imp": 7, "laws/handling.imp": 6}

func TestLawsHaveKernelDerivations(t *testing.T) {
	for path, count := range lawCounts {
		report := verify(t, read(t, path), hoare.Options{})
		if len(report.Items) != count {
			t.Errorf("%s has %d laws, want %d", path, len(report.Items), count)
		}
		for _, item := range report.Items {
			if law := item.Theorem; law.Method != hoare.FoundProof || len(law.Derivation.RestsOn()) > 0 {
				t.Errorf("%s: %s is %s by %q", path, item.Name, item.Verdict, law.Method)
			}
		}
	}
}

func TestFalseLawsHaveCountermodels(t *testing.T) {
	for _, path := range []string{"laws/false/state.imp", "laws/false/exceptions.imp"} {
		source := read(t, path)
		report := verify(t, source, hoare.Options{})
		if want := len(regexp.MustCompile(`(?m)^theorem `).FindAllString(source, -1)); len(report.Items) != want {
			t.Errorf("%s has %d items, want %d", path, len(report.Items), want)
		}
		for _, item := range report.Items {
			if item.Verdict != hoare.Refuted || item.Theorem.Countermodel == nil {
				t.Errorf("%s: %s is %s", path, item.Name, item.Verdict)
			}
		}
	}
}
