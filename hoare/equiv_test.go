package hoare_test

import (
	"os"
	"testing"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

func TestEachTransformationHasItsVerdict(t *testing.T) {
	verifier, err := hoare.NewVerifier(hoare.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer verifier.Close()
	for path, want := range map[string]hoare.Verdict{
		"../examples/laws/transformations.imp": hoare.Proved, "../examples/laws/false/transformations.imp": hoare.Refuted,
	} {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		program, err := lang.Parse(path, text)
		if err != nil {
			t.Fatal(err)
		}
		report, err := verifier.Verify(t.Context(), program)
		if err != nil {
			t.Fatal(err)
		}
		for _, item := range report.Items {
			if item.Verdict != want || (item.Equiv.Difference != nil) != (want == hoare.Refuted) {
				t.Errorf("%s: %s is %s, with %+v", path, item.Name, item.Verdict, item.Equiv)
			}
		}
	}
}
