package hoare

import (
	"errors"
	"testing"

	"github.com/impexc/impexc/lang"
)

const theoremFile = `theorem found: lookup(x) o update(x) ~== id
theorem arithmetic: do x := y + y end === do x := 2 * y end
theorem written: lookup(y) o update(y) ~== id
proof lookup(y) o update(y) ~== id by lookup_update end
theorem wrong_rule: lookup(z) o update(z) ~== id
proof lookup(z) o update(z)
  ~== id by untag_tag end
theorem false_claim: lookup(x) o update(x) === id
proof lookup(x) o update(x) === id by lookup_update end
theorem cites_false: lookup(x) o update(x) === id
proof lookup(x) o update(x) === id by false_claim end
theorem endless: do while true do skip end end === id
`

func TestTheoremVerdicts(t *testing.T) {
	type standing struct {
		verdict Verdict
		reason  Reason
		method  TheoremMethod
		line    int
	}
	for name, want := range map[string]standing{
		"found":       {Proved, "", FoundProof, 1},
		"arithmetic":  {Proved, "", InTheModel, 2},
		"written":     {Proved, "", WrittenProof, 3},
		"wrong_rule":  {Unproved, BadStep, "", 7},
		"false_claim": {Refuted, "", InTheModel, 8},
		"cites_false": {Refuted, "", InTheModel, 10},
		"endless":     {Unproved, Unknown, "", 12},
	} {
		report := verifySource(t, startVerifier(t, Options{Only: name}), theoremFile)
		if len(report.Items) != 1 {
			t.Fatalf("--only %s gives %d items", name, len(report.Items))
		}
		item := report.Items[0]
		line, _ := report.Source.Position(item.Conditions[0].At.Start)
		if got := (standing{item.Verdict, item.Reason, item.Theorem.Method, line}); got != want {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestIllTypedTheoremIsAnError(t *testing.T) {
	_, err := startVerifier(t, Options{}).Verify(t.Context(), parseSource(t, "theorem t: lookup(x) === id"))
	if faults := (lang.Errors{}); !errors.As(err, &faults) {
		t.Errorf("the error is %v", err)
	}
}
