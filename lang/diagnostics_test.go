package lang_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/lang"
	"github.com/rogpeppe/go-internal/txtar"
)

func mustParse(t testing.TB, source string) *lang.Program {
	t.Helper()
	program, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%.2000s\n%v", source, err)
	}
	return program
}

func diagnose(t testing.TB, data []byte) []lang.Diagnostic {
	t.Helper()
	program, err := lang.Parse("test.imp", data)
	if err == nil {
		return program.Warnings
	}
	list, ok := errors.AsType[lang.Errors](err)
	if !ok || len(list) == 0 || program != nil {
		t.Fatalf("got %#v, want only an Errors", err)
	}
	return list
}

func annotatedFiles(t testing.TB) []txtar.File {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatal("no test data", err)
	}
	var files []txtar.File
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, archive.Files...)
	}
	return files
}

var expectation = regexp.MustCompile(`// ((?:error|warning) [a-z-]+): (.*)`)

func TestDiagnostics(t *testing.T) {
	for _, file := range annotatedFiles(t) {
		t.Run(file.Name, func(t *testing.T) {
			left := diagnose(t, file.Data)
			if !slices.IsSortedFunc(left, func(a, b lang.Diagnostic) int { return a.Span.Start - b.Span.Start }) {
				t.Error("diagnostics are out of order")
			}
			for i, text := range strings.Split(string(file.Data), "\n") {
				want := expectation.FindStringSubmatch(text)
				if want == nil {
					continue
				}
				match := slices.IndexFunc(left, func(d lang.Diagnostic) bool {
					line, _ := d.Source.Position(d.Span.Start)
					return line == i+1 && string(d.Severity)+" "+d.Code == want[1] && strings.Contains(d.Message, want[2])
				})
				if match < 0 {
					t.Errorf("line %d: missing %s: %s", i+1, want[1], want[2])
					continue
				}
				left = slices.Delete(left, match, match+1)
			}
			for _, d := range left {
				t.Errorf("unexpected (%s): %s", d.Code, d)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	repeat := strings.Repeat
	var tower strings.Builder
	for i := range 200 {
		fmt.Fprintf(&tower, "a%d := [a%d];", i+1, i)
	}
	for name, test := range map[string]struct{ source, code string }{
		"brackets":    {"x := " + repeat("(", 100_000), "limit"},
		"signs":       {"x := " + repeat("-", 100_000) + "1", "limit"},
		"quantifiers": {"assert " + repeat("forall i :: ", 100_000) + "true", "limit"},
		"blocks":      {repeat("if b then ", 100_000), "limit"},
		"ghosts":      {repeat("ghost ", 100_000) + "skip", "limit"},
		"terms":       {"theorem t: " + repeat("<", 100_000), "limit"},
		"term types":  {"theorem t(f: " + repeat("X * ", 10_000) + "X -> X @ (0,0)): f === f", "limit"},
		"chain":       {"x := 1" + repeat(" + 1", 110_000), "limit"},
		"congruences": {"assert " + repeat("a ≡ (if ", 100) + "b" + repeat(" then 1 else 0) ≡ c mod m", 100), "limit"},
		"indices":     {"x := a" + repeat("[0]", 110_000), "limit"},
		"array type":  {tower.String(), "limit"},
		"targets":     {"x" + repeat(", x", 1000) + " := 0", "limit"},
		"binders":     {"assert forall i" + repeat(", i", 1000) + " :: true", "limit"},
		"digits":      {"x := " + repeat("9", 200_000), "limit"},
		"exponent":    {"x := 2^99999999999999999999", "limit"},
		"size":        {repeat(" ", 17<<20), "limit"},
		"binary":      {"\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00", "encoding"},
		"many errors": {repeat("x = 1\n", 100_000), "syntax"},
		"long name":   {"x := " + repeat("f", 100_000) + "(1)", "name"},
	} {
		t.Run(name, func(t *testing.T) {
			list := diagnose(t, []byte(test.source))
			if !slices.ContainsFunc(list, func(d lang.Diagnostic) bool { return d.Code == test.code }) {
				t.Errorf("got %v, want an error of code %s", list, test.code)
			}
			if size := len(lang.Errors(list).Error()); size > 3000 {
				t.Errorf("the messages have %d bytes", size)
			}
		})
	}
}

func TestLongProgramsAreTaken(t *testing.T) {
	repeat := strings.Repeat
	for name, source := range map[string]string{
		"sum":          "x := 1" + repeat(" + 1", 90_000),
		"implications": "assert b" + repeat(" ==> b", 90_000),
		"else if":      "x := " + repeat("if b then 1 else ", 10_000) + "2",
		"elif":         "if b then skip " + repeat("elif b then x := 1 ", 10_000) + "end",
		"sequence":     repeat("x := x + 1\n", 10_000),
		"nesting":      repeat("while b do ", 1000) + "x := " + repeat("(", 1000) + "1" + repeat(")", 1000) + repeat(" end", 1000),
	} {
		t.Run(name, func(t *testing.T) { mustParse(t, source) })
	}
}

func FuzzParse(f *testing.F) {
	for _, file := range annotatedFiles(f) {
		f.Add(file.Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, d := range diagnose(t, data) {
			if d.Span.Start < 0 || d.Span.Start > d.Span.End || d.Span.End > len(d.Source.Text) || d.Message == "" {
				t.Errorf("malformed diagnostic %v at %v", d, d.Span)
			}
		}
		if program, err := lang.Parse("test.imp", data); err == nil {
			checkTree(t, program)
		}
	})
}
