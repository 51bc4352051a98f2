package hoare

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

func parseSource(t testing.TB, source string) *lang.Program {
	t.Helper()
	program, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return program
}

func startVerifier(t testing.TB, options Options) *Verifier {
	t.Helper()
	v, err := NewVerifier(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(v.Close)
	return v
}

func verifySource(t testing.TB, v *Verifier, source string) *Report {
	t.Helper()
	report, err := v.Verify(context.Background(), parseSource(t, source))
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func readExample(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("../examples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// requireReplayed fails unless source is refuted, and each counterexample
// breaks its own condition when it is run again.
func requireReplayed(t *testing.T, v *Verifier, source string) {
	t.Helper()
	report := verifySource(t, v, source)
	if report.Verdict != Refuted {
		t.Fatalf("the verdict is %s, want refuted", report.Verdict)
	}
	for _, item := range report.Items {
		for _, c := range item.Conditions {
			if c.Verdict != Refuted {
				continue
			}
			found := c.Counterexample
			options := interp.Options{
				Check: true, Proc: found.Proc, Choices: found.Choices, Stdin: strings.NewReader(found.Stdin),
				Inputs: map[string]interp.Value{},
			}
			for _, input := range found.Inputs {
				options.Inputs[input.Name] = input.Value
			}
			result, err := interp.Run(context.Background(), parseSource(t, source), options)
			if err != nil || result.Violation == nil || result.Violation.AtStart || result.Violation.Obligation != c.Obligation {
				t.Errorf("%v does not replay: %+v, %v", found.Replay, result, err)
			}
		}
	}
}

func plant(t *testing.T, source, right, wrong string) string {
	t.Helper()
	if !strings.Contains(source, right) {
		t.Fatalf("the example no longer has %q", right)
	}
	return strings.Replace(source, right, wrong, 1)
}

func TestRank2IsProvedTotal(t *testing.T) {
	report := verifySource(t, startVerifier(t, Options{Total: true}), readExample(t, "rank2.imp"))
	if len(report.Items) != 3 {
		t.Errorf("%d items, want inverse, pivot and main", len(report.Items))
	}
	for _, item := range report.Items {
		if item.Verdict != Proved || !item.Total {
			t.Errorf("%s is %s %s, total %t", item.Name, item.Verdict, item.Reason, item.Total)
		}
	}
}

func TestFaultsInRank2AreRefuted(t *testing.T) {
	v, source := startVerifier(t, Options{}), readExample(t, "rank2.imp")
	for name, change := range map[string][2]string{
		"wrong sign in the elimination": {"(d - c * u * b)", "(d + c * u * b)"},
		"wrong sign in Euclid":          {"u - q * v", "u + q * v"},
		"missing throw":                 {"if r > 1 then throw Split(r) end;", ""},
		"missing second inverse":        {"u := inverse(t, m); r := 2", "r := 2"},
		"swapped entries":               {"pivot(b, a, d, c, m)", "pivot(b, a, c, d, m)"},
		"swapped entries in the pivot":  {"(d - c * u * b)", "(b - c * u * d)"},
	} {
		t.Run(name, func(t *testing.T) { requireReplayed(t, v, plant(t, source, change[0], change[1])) })
	}
}

func TestOnlyStillAnswersForCallees(t *testing.T) {
	const source = `
		proc wrong(n) returns (r) ensures r > n do r := n end
		proc other() ensures true do skip end
		y := wrong(x) { y > x }`
	report := verifySource(t, startVerifier(t, Options{Only: "main"}), source)
	if len(report.Items) != 1 || report.Verdict != Unproved || report.Items[0].Reason != Depends {
		t.Errorf("got %s with %d items, want main alone, unproved for its callee", report.Verdict, len(report.Items))
	}
	_, err := startVerifier(t, Options{Only: "absent"}).Verify(context.Background(), parseSource(t, source))
	if !errors.Is(err, ErrNoSuchItem) {
		t.Errorf("got %v, want ErrNoSuchItem", err)
	}
}
