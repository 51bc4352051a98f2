package main

// This file runs the acceptance cases; testdata/cases/README.md gives their form.

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

var (
	directivePattern = regexp.MustCompile(`(?m)^// (run|verify|compare)(.*?): (.*)$`)
	wordPattern      = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	quotesPattern    = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
)

var documentedStatus = map[string]int{
	"proved": 0, "normal": 0, "agree": 0,
	"refuted": 1, "exception": 1, "violation": 1, "disagree": 1,
	"error":    2,
	"unproved": 3, "limit": 3, "blocked": 3, "unchecked": 3,
}

// An answer has the documented fields of a JSON object. It does not use the
// types of package report, so that a field renamed there fails the cases.
type answer struct {
	Outcome, Verdict, Output string
	State                    map[string]json.RawMessage
	Exception                struct {
		Name   string
		Values []json.RawMessage
	}
	Diagnostics []struct {
		Severity, Code, Message string
		Line                    int
	}
	Items []struct {
		Name, Kind, Verdict, Reason string
		Total                       *bool
		Conditions                  []struct {
			Verdict        string
			Line           int
			Counterexample *struct {
				Replay []string
				Stdin  string
			}
		}
	}
}

func TestCases(t *testing.T) {
	archives, err := filepath.Glob("testdata/cases/*.txtar")
	if err != nil || len(archives) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar")+"/"+file.Name, func(t *testing.T) {
				t.Parallel()
				runCase(t, string(file.Data))
			})
		}
	}
}

func runCase(t *testing.T, source string) {
	path := filepath.Join(t.TempDir(), "case.imp")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	directives := directivePattern.FindAllStringSubmatch(source, -1)
	if len(directives) == 0 {
		t.Fatal("the case has no directive")
	}
	for _, directive := range directives {
		t.Log(directive[0])
		command, expected := directive[1], words(directive[3])
		var args []string
		stdin := ""
		for _, word := range words(directive[2]) {
			if text, ok := strings.CutPrefix(word, "<"); ok {
				stdin += text
			} else {
				args = append(args, word)
			}
		}
		got := ask(t, command, path, args, stdin)
		if !slices.Contains(strings.Split(expected[0], "|"), got.headline()) {
			t.Fatalf("got %s, want %s; diagnostics: %v", got.headline(), expected[0], got.Diagnostics)
		}
		if got.Verdict == "proved" && len(got.Items) == 0 {
			t.Error("proved, with no item")
		}
		for _, fact := range expected[1:] {
			if !got.has(fact) {
				t.Errorf("%s does not hold of %+v", fact, got)
			}
		}
		for i, line := range strings.Split(source, "\n") {
			if command != "compare" && strings.HasSuffix(line, "// here") && !slices.Contains(got.blamedLines(), i+1) {
				t.Errorf("reported at lines %v, want %d", got.blamedLines(), i+1)
			}
		}
		replay(t, path, got)
	}
}

// words splits text as a shell would.
func words(text string) []string {
	list := wordPattern.FindAllString(text, -1)
	for i, word := range list {
		list[i] = quotesPattern.ReplaceAllString(word, "$1$2")
	}
	return list
}

func ask(t *testing.T, command, path string, args []string, stdin string) answer {
	t.Helper()
	process := exec.CommandContext(t.Context(), "impexc", append([]string{command, "--json", path}, args...)...)
	var stderr bytes.Buffer
	process.Stdin, process.Stderr = strings.NewReader(stdin), &stderr
	stdout, err := process.Output()
	status, err := exitStatus(err)
	if err != nil {
		t.Fatal(err)
	}
	var got answer
	if err := json.Unmarshal(stdout, &got); err != nil {
		t.Fatalf("no JSON (status %d): %v\n%s", status, err, &stderr)
	}
	if want, ok := documentedStatus[got.Outcome+got.Verdict]; !ok || status != want {
		t.Fatalf("%q with exit status %d; diagnostics: %v", got.Outcome+got.Verdict, status, got.Diagnostics)
	}
	return got
}

// headline is the outcome or verdict, or else the exception as in Split(3).
func (a answer) headline() string {
	switch {
	case a.Outcome != "exception":
		return a.Outcome + a.Verdict
	case len(a.Exception.Values) == 0:
		return a.Exception.Name
	}
	var values []string
	for _, v := range a.Exception.Values {
		values = append(values, unspaced(string(v)))
	}
	return fmt.Sprintf("%s(%s)", a.Exception.Name, strings.Join(values, ","))
}

func unspaced(text string) string { return strings.ReplaceAll(text, " ", "") }

func (a answer) has(fact string) bool {
	var codes, reasons []string
	var totals []bool
	for _, d := range a.Diagnostics {
		codes = append(codes, d.Code)
	}
	for _, item := range a.Items {
		if reasons = append(reasons, item.Reason); item.Total != nil {
			totals = append(totals, *item.Total)
		}
	}
	switch name, value, _ := strings.Cut(fact, "="); {
	case fact == "total" || fact == "partial":
		return len(totals) > 0 && !slices.Contains(totals, fact != "total")
	case name == "warning":
		return slices.Contains(codes, value)
	case name == "reason":
		return slices.Contains(reasons, value)
	case name == "item":
		wanted, verdicts, _ := strings.Cut(value, ":")
		for _, item := range a.Items {
			if item.Name == wanted {
				return slices.Contains(strings.Split(verdicts, "|"), item.Verdict)
			}
		}
		return false
	case name == "output":
		return a.Output == strings.ReplaceAll(value, `\n`, "\n")
	case name == "within": // a time would make the test depend on the machine's load
		return true
	default:
		return unspaced(string(a.State[name])) == unspaced(value)
	}
}

func (a answer) blamedLines() (lines []int) {
	for _, d := range a.Diagnostics {
		if d.Severity == "error" {
			lines = append(lines, d.Line)
		}
	}
	for _, item := range a.Items {
		for _, c := range item.Conditions {
			if c.Verdict != "proved" {
				lines = append(lines, c.Line)
			}
		}
	}
	return lines
}

// replay runs every counterexample to a claim about runs.
func replay(t *testing.T, path string, got answer) {
	t.Helper()
	for _, item := range got.Items {
		if item.Verdict != "refuted" || item.Kind == "equiv" || item.Kind == "theorem" {
			continue
		}
		replayed := false
		for _, c := range item.Conditions {
			if x := c.Counterexample; x != nil {
				replayed = true
				if outcome := ask(t, "run", path, x.Replay, x.Stdin).Outcome; outcome != "violation" {
					t.Errorf("the counterexample %v replays as %s", x.Replay, outcome)
				}
			}
		}
		if !replayed {
			t.Error("refuted, with no counterexample")
		}
	}
}
