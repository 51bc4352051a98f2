package hoare

import (
	"context"
	"errors"
	"testing"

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
