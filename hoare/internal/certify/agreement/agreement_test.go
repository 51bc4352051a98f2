// Package agreement holds the semantics of coq/Semantics.v against the interpreter.
// That is what ties the statement of a certificate to `impexc run`.
package agreement

import (
	"flag"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
	"github.com/impexc/impexc/hoare/internal/certify/statement"
)

var (
	programs = flag.Int("programs", 120, "how many programs to generate")
	first    = flag.Uint64("first", 0, "the seed of the first")
)

// batchSize is how many programs share one start of Coq.
const batchSize = 60

func TestCoqRunsAsTheInterpreterDoes(t *testing.T) {
	coqtest.Require(t)
	for name, subjects := range map[string][]subject{"cases": runCases(t), "examples": exampleRuns(t), "generated": generated()} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var trials []trial
			endings, skips, compared := map[string]int{}, map[string]int{}, 0
			for _, s := range subjects {
				if trial := interpret(t, s, endings, skips); len(trial.runs) > 0 {
					trials, compared = append(trials, trial), compared+len(trial.runs)
				}
			}
			t.Logf("%d runs of %d programs: %v; skipped: %v", compared, len(trials), endings, skips)
			skipped := 0
			for n := range maps.Values(skips) {
				skipped += n
			}
			if compared <= 2*skipped {
				t.Errorf("only %d runs were compared", compared)
			}
			for batch := range slices.Chunk(trials, batchSize) {
				t.Run("batch", func(t *testing.T) {
					t.Parallel()
					compare(t, batch)
				})
			}
		})
	}
}

var (
	answer   = regexp.MustCompile(`(?s)= (.*?)\s+: observation\n`)
	trimming = regexp.MustCompile(`\s|%\w+`)
)

func compare(t *testing.T, trials []trial) {
	var file strings.Builder
	file.WriteString("From ImpExc Require Import Execution.\nFrom ImpExc Require Notations.\n")
	for i, trial := range trials {
		text, err := statement.Program(trial.program)
		if err != nil {
			t.Fatalf("%s: %v", trial.name, err)
		}
		_, module, _ := strings.Cut(text, "Require Notations.\n")
		fmt.Fprintf(&file, "Module P%d.\n%s", i, module)
		for _, r := range trial.runs {
			fmt.Fprintf(&file, "Timeout 20 Eval vm_compute in %s.\n", r.question)
		}
		fmt.Fprintf(&file, "End P%d.\n", i)
	}
	output, err := coqtest.Check(t, file.String())
	answers := answer.FindAllStringSubmatch(output, -1)
	for _, trial := range trials {
		for _, r := range trial.runs {
			if len(answers) == 0 {
				t.Fatalf("%s: Coq stopped at or before %s: %v\n%s", trial.name, r.question, err, output[max(0, len(output)-1000):])
			}
			if got := answers[0][1]; trimming.ReplaceAllString(got, "") != trimming.ReplaceAllString(r.want, "") {
				t.Errorf("%s: %s\nCoq:             %s\nthe interpreter: %s\n%s", trial.name, r.question, got, r.want, trial.program.Source.Text)
			}
			answers = answers[1:]
		}
	}
}
