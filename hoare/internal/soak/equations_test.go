package soak

import (
	"flag"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/internal/progen"
)

var equations = flag.Int("equations", 150, "random equations to decide")

// An equation whose blocks always end must get a verdict, besides a right one.
func TestRandomEquations(t *testing.T) {
	checker, err := NewChecker(time.Minute)
	must(t, err)
	defer checker.Close()
	rng, verdicts := rand.New(rand.NewPCG(3, 7)), map[hoare.Verdict]int{}
	for range *equations {
		text := progen.Equation(rng)
		r := checker.check(t.Context(), progen.Source{Text: text, Twin: text}, false, rng)
		if len(r.Faults) > 0 {
			t.Fatalf("%s\n%s", r.Faults[0], text)
		}
		if verdicts[r.Report.Verdict]++; r.Report.Verdict == hoare.Unproved {
			t.Errorf("not decided:\n%s", text)
		}
	}
	if t.Log(verdicts); min(verdicts[hoare.Proved], verdicts[hoare.Refuted]) < *equations/5 {
		t.Errorf("the equations are too one-sided: %v", verdicts)
	}
}
