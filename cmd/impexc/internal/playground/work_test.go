package playground

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
)

// asker answers requests as a worker does, and fails the test if one is refused.
func asker(t *testing.T) func(action, source string, from start) *reply {
	e := &engine{}
	t.Cleanup(e.close)
	return func(action, source string, from start) *reply {
		t.Helper()
		got := e.answer(t.Context(), &request{action, source, from})
		if got.Error != "" || slices.ContainsFunc(got.Diagnostics, func(d diagnostic) bool { return d.Severity == "error" }) {
			t.Fatalf("%s of %.40q: %s %v", action, source, got.Error, got.Diagnostics)
		}
		return got
	}
}

func TestMenuHasEveryExample(t *testing.T) {
	entries, ask := menu(), asker(t)
	for _, pattern := range []string{"*.imp", "*/*.imp", "*/*/*.imp"} {
		paths, _ := filepath.Glob("../../../../examples/" + pattern)
		for _, path := range paths {
			if !slices.ContainsFunc(entries, func(e example) bool { return "../../../../examples/"+e.Path == filepath.ToSlash(path) }) {
				t.Errorf("the menu lacks %s", path)
			}
		}
	}
	if entries[0].Path != "course/1-assignment.imp" {
		t.Errorf("the menu starts with %s", entries[0].Path)
	}
	for _, e := range entries {
		ask("term", e.Source, start{})
		ask("conditions", e.Source, start{})
		if e.Group != "Gallery" {
			continue
		}
		if got := ask("run", e.Source, start{Inputs: e.Inputs, Stdin: e.Stdin}); got.Verdict != "normal" || e.Inputs+e.Stdin == "" {
			t.Errorf("%s with %q and %q: %s", e.Path, e.Inputs, e.Stdin, got.Steps[0].Text)
		}
	}
}

func TestCounterexamplesReplay(t *testing.T) {
	ask := asker(t)
	sources := []string{
		"b := *; read n; if b then assert n != 5 end throws EndOfInput",
		"proc p(a: int[], ok: bool) requires len(a) > 1 && ok ensures a[0] == a[1] do skip end",
		"function f(n) := 1 / n",
	}
	for _, e := range menu() {
		if e.Group == "Wrong programs" {
			sources = append(sources, e.Source)
		}
	}
	for _, source := range sources {
		found := ask("verify", source, start{}).Items[0].Findings[0]
		steps := ask("trace", source, *found.Start).Steps
		if last := steps[len(steps)-1]; last.Kind != "violation" || last.At != found.At || found.Message == "" {
			t.Errorf("%.40q: %+v ends with %+v", source, found, last)
		}
	}
}

func TestCards(t *testing.T) {
	ask := asker(t)
	for _, c := range []struct{ action, source, want string }{
		{"verify", "{ x == 1 } skip { x > 1 }", "refuted: the postcondition can be false at the end; inputs: x = 1"},
		{"verify", "i := 0; while i < 3 invariant true do i := i + 1 end { i == 3 }", "; weak: the loop at line 1 has only: invariant true"},
		{"verify", "equiv e requires x == 0 do x := 1 end === do skip end", "; x: 1"},
		{"verify", "theorem t: update(x) o const(1) === id", "refuted: the sides of this equation differ"},
		{"compare", "{ x == 1 } skip { x > 1 }", "violation: the postcondition can be false at the end; inputs: x = 1"},
	} {
		card := ask(c.action, c.source, start{}).Items[0].Findings[0]
		got := card.Verdict + ": " + card.Message
		for _, field := range card.Fields {
			got += "; " + field.Label + ": " + field.Text
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s of %q says %q, want %q", c.action, c.source, got, c.want)
		}
	}
}

func TestTermRowsKnowTheirCommands(t *testing.T) {
	const source = "if a > 0 then x := 1 elif a < 0 then x := 2 end; ghost g := 3; for i in 0..a do try x := 4 catch E => x := 5 end end"
	groups := asker(t)("term", source, start{}).Sheets[0].Groups
	rows := groups[len(groups)-1].Rows
	for term, command := range map[string]string{
		"const(1)": "x := 1", "lt ∘ ⟨lookup(a)": "elif a < 0 then x := 2", "const(2)": "x := 2", "const(3)": "ghost g := 3", "const(4)": "x := 4", "const(5)": "x := 5",
	} {
		i := slices.IndexFunc(rows, func(r report.Row) bool { return strings.Contains(r.Text, term) && !strings.Contains(r.Text, "loop") })
		if i < 0 || source[rows[i].At[0]:rows[i].At[1]] != command {
			t.Errorf("%s is not tied to %s: row %d of %+v", term, command, i, rows)
		}
	}
}

func TestLongRuns(t *testing.T) {
	ask := asker(t)
	got := ask("trace", "for i in 0..5000 do x := i end", start{})
	if last := got.Steps[len(got.Steps)-1]; len(got.Steps) != maxSteps+2 || got.Omitted == 0 || last.State[0].Value != "4999" {
		t.Errorf("%d steps, %d omitted, and the last is %+v", len(got.Steps), got.Omitted, last)
	}
	if got := ask("run", "while true do print 1 end", start{}); got.Verdict != "limit" || len(got.Output) != maxOutput {
		t.Errorf("%s with %d bytes of output", got.Verdict, len(got.Output))
	}
}

func TestWithoutZ3(t *testing.T) {
	e := &engine{options: hoare.Options{Z3: filepath.Join(t.TempDir(), "z3")}}
	if got := e.answer(t.Context(), &request{Action: "verify", Source: "skip"}); !strings.Contains(got.Error, "apt install z3") || got.Verdict != "" {
		t.Errorf("verify gave %+v", got)
	}
	for _, action := range []string{"run", "trace", "term", "conditions", "derivation"} {
		if got := e.answer(t.Context(), &request{Action: action, Source: "x := 1 { x > 0 }"}); got.Error != "" {
			t.Errorf("%s: %s", action, got.Error)
		}
	}
}

const bareLoop = "{ n >= 0 } i := 0;\nwhile i < n do i := i + 1 end\n{ i == n }"

// rowsOf writes each row of some sheets as a line.
func rowsOf(sheets []report.Sheet) string {
	var text strings.Builder
	for _, sheet := range sheets {
		for _, group := range sheet.Groups {
			for _, row := range group.Rows {
				fmt.Fprintf(&text, "%s: %s // %s\n", group.Title, row.Text, row.Note)
			}
		}
	}
	return text.String()
}

func TestSheetsShowWhatWasInferred(t *testing.T) {
	ask := asker(t)
	for action, want := range map[string]string{"conditions": "// invariant-preserved, line 2; inferred; rule loop", "derivation": "leaves vc1, vc2\n"} {
		got := ask(action, bareLoop, start{})
		for _, part := range []string{"Inferred: invariant i <= n // line 2", "Hypotheses: i₁ <= n // inferred; invariant\n", want} {
			if rows := rowsOf(got.Sheets); !strings.Contains(rows, part) || len(got.Diagnostics) > 0 {
				t.Errorf("%s lacks %q, or warns of %v:\n%s", action, part, got.Diagnostics, rows)
			}
		}
	}
	// The page finds the verdict on a row by its kind and place.
	var listed []condition
	for _, row := range ask("conditions", bareLoop, start{}).Sheets[0].Groups[1].Rows {
		listed = append(listed, condition{row.Kind, hoare.Proved, row.At})
	}
	if decided := ask("verify", bareLoop, start{}).Items[0].Conditions; !slices.Equal(listed, decided) {
		t.Errorf("%v are listed, but %v were decided", listed, decided)
	}
}

func TestSheetsSayWhatIsMissingWithoutZ3(t *testing.T) {
	e := &engine{options: hoare.Options{Z3: filepath.Join(t.TempDir(), "z3")}}
	for _, action := range []string{"conditions", "derivation"} {
		got := e.answer(t.Context(), &request{Action: action, Source: bareLoop})
		if got.Error != "" || len(got.Sheets) != 1 || len(got.Diagnostics) != 1 {
			t.Fatalf("%s gave %+v", action, got)
		}
		if d := got.Diagnostics[0]; d.Code != "not-inferred" || !strings.Contains(d.Message, "without Z3") || !strings.HasPrefix(bareLoop[d.At[0]:], "while") {
			t.Errorf("%s warns of %+v", action, d)
		}
	}
}

func TestSheetsAgreeOnDecorations(t *testing.T) {
	const source = "function f(n) := n + 1\nproc p(n) returns (r) ensures r == n do r := n end"
	ask := asker(t)
	for _, action := range []string{"term", "conditions", "derivation"} {
		sheets := ask(action, source, start{}).Sheets
		if len(sheets) < 2 || !strings.HasSuffix(sheets[0].Title, "@ (0,0)") || !strings.HasSuffix(sheets[1].Title, "@ (0,0)") {
			t.Errorf("%s gave %+v", action, sheets)
		}
	}
}

func TestParseInputs(t *testing.T) {
	for line, want := range map[string]string{
		" ":                         "[]",
		"n=3 A=[[1, 2], [3, 4]]":    "[{n 3} {A [[1, 2], [3, 4]]}]",
		"x = −1, y := 2; x'=true":   "[{x -1} {y 2} {x' true}]",
		"'a=[1,2]' 'b=[3]' m=0..10": "[{a [1,2]} {b [3]} {m 0..10}]",
		"3":                         "error", "n=": "error", "=3": "error", "3 n=1": "error", "a= b=1": "error", "n==1": "error", "n=1 n=2": "error",
	} {
		inputs, err := parseInputs(line)
		if got := fmt.Sprint(inputs); (err != nil) != (want == "error") || err == nil && got != want {
			t.Errorf("%q gives %s, %v; want %s", line, got, err, want)
		}
	}
}
