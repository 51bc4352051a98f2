// Package examples holds programs for people to read, and the tests that keep them right.
package examples

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

func read(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func parse(t testing.TB, source string) *lang.Program {
	t.Helper()
	program, err := lang.Parse("example.imp", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// newVerifier remembers its answers, so a variant of an example costs only the
// conditions that it changes.
func newVerifier(t testing.TB, options hoare.Options) *hoare.Verifier {
	t.Helper()
	options.Remember = true
	verifier, err := hoare.NewVerifier(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(verifier.Close)
	return verifier
}

func verify(t testing.TB, source string, options hoare.Options) *hoare.Report {
	t.Helper()
	verifier, err := hoare.NewVerifier(options)
	if err != nil {
		t.Fatal(err)
	}
	defer verifier.Close()
	return verifyWith(t, verifier, source)
}

func verifyWith(t testing.TB, verifier *hoare.Verifier, source string) *hoare.Report {
	t.Helper()
	report, err := verifier.Verify(context.Background(), parse(t, source))
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func requireProvedTotal(t testing.TB, source string, seed int) {
	t.Helper()
	report := verify(t, source, hoare.Options{Total: true, Seed: seed})
	for _, item := range report.Items {
		if item.Verdict != hoare.Proved || !item.Total {
			t.Errorf("%s is %s %s", item.Name, item.Verdict, item.Reason)
		}
	}
	for _, warning := range append(parse(t, source).Warnings, report.Diagnostics...) {
		t.Error(warning)
	}
}

// requireRefuted fails unless source has counterexamples, and each breaks its
// own condition when it is run again.
func requireRefuted(t *testing.T, verifier *hoare.Verifier, source string) {
	t.Helper()
	report := verifyWith(t, verifier, source)
	if report.Verdict != hoare.Refuted {
		t.Fatalf("the verdict is %s, want refuted", report.Verdict)
	}
	for _, item := range report.Items {
		for _, c := range item.Conditions {
			if c.Verdict != hoare.Refuted {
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
			run, err := interp.Run(context.Background(), parse(t, source), options)
			if err != nil || run.Violation == nil || run.Violation.AtStart || run.Violation.Obligation != c.Obligation {
				t.Errorf("%v does not replay: %+v, %v", found.Replay, run, err)
			}
		}
	}
}

// substitute replaces the first text of change, where it first stands, by the second.
func substitute(t *testing.T, source string, change [2]string) string {
	t.Helper()
	if !strings.Contains(source, change[0]) {
		t.Fatalf("the example no longer has %q", change[0])
	}
	return strings.Replace(source, change[0], change[1], 1)
}

func requireFaultsRefuted(t *testing.T, path string, faults map[string][2]string) {
	source, verifier := read(t, path), newVerifier(t, hoare.Options{})
	for name, change := range faults {
		t.Run(name, func(t *testing.T) { requireRefuted(t, verifier, substitute(t, source, change)) })
	}
}

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return paths
}

func eachFile(t *testing.T, pattern string, test func(t *testing.T, source string)) {
	for _, path := range glob(t, pattern) {
		t.Run(path, func(t *testing.T) { test(t, read(t, path)) })
	}
}

func TestGalleryIsProvedTotal(t *testing.T) {
	for _, pattern := range []string{"*.imp", "course/*.imp"} {
		eachFile(t, pattern, func(t *testing.T, source string) { requireProvedTotal(t, source, 0) })
	}
}

func TestWrongProgramsAreRefuted(t *testing.T) {
	verifier := newVerifier(t, hoare.Options{})
	eachFile(t, "wrong/*.imp", func(t *testing.T, source string) { requireRefuted(t, verifier, source) })
}

var suggestedRun = regexp.MustCompile(`(?m)^//\s+(?:echo (.*) \| )?impexc run \S+((?: '?\w+=\S+)*)`)

func TestSuggestedRunsMeetTheirAnnotations(t *testing.T) {
	eachFile(t, "*.imp", func(t *testing.T, source string) {
		suggested := suggestedRun.FindAllStringSubmatch(source, -1)
		if len(suggested) == 0 {
			t.Error("the example does not say how to run it")
		}
		for _, line := range suggested {
			options := interp.Options{Check: true, Stdin: strings.NewReader(line[1]), Inputs: map[string]interp.Value{}}
			for _, argument := range strings.Fields(line[2]) {
				name, text, _ := strings.Cut(strings.Trim(argument, "'"), "=")
				v, err := interp.ParseValue(text)
				if err != nil {
					t.Fatal(err)
				}
				options.Inputs[name] = v
			}
			run, err := interp.Run(context.Background(), parse(t, source), options)
			if err != nil || run.Outcome != interp.Normal && run.Outcome != interp.Uncaught {
				t.Errorf("%s: %+v, %v", line[0], run, err)
			}
		}
	})
}
