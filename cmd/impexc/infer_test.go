package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// What infer writes must parse, prove the program with nothing inferred, and be
// the same each time. Every fifth loop of the corpus keeps this quick.
func TestInferredSourceVerifiesAlone(t *testing.T) {
	verifier, err := hoare.NewVerifier(hoare.Options{NoInfer: true})
	if err != nil {
		t.Fatal(err)
	}
	defer verifier.Close()
	parse := func(t *testing.T, text string) *lang.Program {
		program, err := lang.Parse("loop.imp", []byte(text))
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		return program
	}
	for _, name := range []string{"loops_linear", "loops_nonlinear", "loops_arrays"} {
		archive, err := txtar.ParseFile(filepath.Join("testdata", "cases", name+".txtar"))
		if err != nil {
			t.Fatal(err)
		}
		for i, file := range archive.Files {
			source := string(file.Data)
			if i%5 != 2 || !strings.HasPrefix(source, "// verify --total: proved total\n") && !strings.HasPrefix(source, "// verify: proved\n") {
				continue
			}
			t.Run(file.Name, func(t *testing.T) {
				text, _, err := verifier.Infer(t.Context(), parse(t, source))
				if err != nil {
					t.Fatal(err)
				}
				if report, err := verifier.Verify(t.Context(), parse(t, text)); err != nil || report.Verdict != hoare.Proved {
					t.Errorf("not proved (%v):\n%s", err, text)
				}
				if name != "loops_linear" {
					return // these take long, and the prover's deadline may have a say
				}
				if again, _, _ := verifier.Infer(t.Context(), parse(t, source)); again != text {
					t.Errorf("a second run gives\n%s\nand the first\n%s", again, text)
				}
			})
		}
	}
}
