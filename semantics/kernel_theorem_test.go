package semantics

import (
	"context"
	"slices"
	"testing"

	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// Each case is a faulty search, which answers the second theorem with a
// derivation of the first, and labels it as the second's.
func TestADerivationOfSomethingElseIsRefused(t *testing.T) {
	const given = "given lookup(x) === lookup(y)"
	for name, source := range map[string]string{
		"another equation":     "theorem a: update(x) o lookup(x) === id\ntheorem b: update(x) o lookup(y) === id",
		"weak for strong":      "theorem a: lookup(x) o update(x) ~== id\ntheorem b: lookup(x) o update(x) === id",
		"the other weakness":   "theorem a: lookup(x) o update(x) ~== id\ntheorem b: lookup(x) o update(x) ==~ id",
		"a dropped hypothesis": "theorem a " + given + ": lookup(x) === lookup(y)\ntheorem b: lookup(x) === lookup(y)",
		"a weaker hypothesis":  "theorem a given update(x) === forget: update(x) === forget\ntheorem b given update(x) ~== forget: update(x) === forget",
		"another's binder":     "theorem a(f: int -> unit @ (1,0)): f === forget\ntheorem b(f: int -> unit @ (2,0)): f === forget",
	} {
		t.Run(name, func(t *testing.T) {
			all := theoremsIn(t, "var x\nvar y\n"+source).Conjectures
			d := Search(context.Background(), all[0], nil)
			if _, err := d.Theorem().Proves(all[0], nil); err != nil {
				t.Fatal(err)
			}
			d.checked.Statement = statementOf(all[1])
			if d, err := accepted(&d.checked, all[1], nil); d != nil || err == nil {
				t.Error("it is accepted")
			}
		})
	}
}

func TestTheZeroTheoremProvesNothing(t *testing.T) {
	c := theoremsIn(t, "theorem a: id === id").Conjectures[0]
	for _, th := range []Theorem{{}, new(Derivation).Theorem()} {
		if _, err := th.Proves(c, nil); err == nil || th.Equation() != (Equation{}) || th.Hypotheses() != nil {
			t.Errorf("it states %v (%v)", th.Equation(), err)
		}
	}
}

func TestOnlyWhatWasDecidedIsTakenOnTrust(t *testing.T) {
	all := theoremsIn(t, "var x\ntheorem a: update(x) o lookup(x) === id\ntheorem b: update(x) === forget").Conjectures
	a, b := all[0], all[1]
	trusting := func(c *Conjecture) Theorem {
		th, err := instanceOnTrust(statementOf(c), term.Substitution{}) // under the name a
		if err != nil {
			t.Fatal(err)
		}
		return Theorem{th}
	}
	decided := []Earlier{{Conjecture: a, Decided: true}}
	if restsOn, err := trusting(a).Proves(a, decided); err != nil || !slices.Equal(restsOn, []string{"a"}) {
		t.Errorf("got %v, %v; want it to rest on a", restsOn, err)
	}
	if _, err := trusting(a).Proves(a, []Earlier{{Conjecture: a}}); err == nil {
		t.Error("it rests on a theorem that is not proved")
	}
	if _, err := trusting(b).Proves(b, decided); err == nil {
		t.Error("it rests on a false statement under the name of a true one")
	}

	law, err := trusting(b).derived.Generalised(statementOf(b))
	if err != nil {
		t.Fatal(err)
	}
	var laundered kernel.Theorem
	if laundered, err = law.Instance(term.Substitution{}, nil, nil); err != nil {
		t.Fatal(err)
	}
	if _, err := (Theorem{laundered}).Proves(b, decided); err == nil {
		t.Error("a law hides what it rests on")
	}
}
