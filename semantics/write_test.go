package semantics_test

import (
	"flag"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/impexc/impexc/semantics"
)

var update = flag.Bool("update", false, "rewrite the golden files")

var formats = []semantics.Format{semantics.Text, semantics.ASCII, semantics.LaTeX, semantics.DOT}

func written(t *testing.T, source string, format semantics.Format) string {
	t.Helper()
	var out strings.Builder
	if err := semantics.Write(&out, translate(t, source), format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWriteMatchesGoldenFiles(t *testing.T) {
	source, err := os.ReadFile("testdata/forms.imp")
	if err != nil {
		t.Fatal(err)
	}
	for _, format := range formats {
		got, path := written(t, string(source), format), "testdata/forms."+string(format)
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(path); err != nil || got != string(want) {
			t.Errorf("%s differs (%v); -update rewrites it. Got:\n%s", path, err, got)
		}
	}
}

func TestWriteRefusesAnUnknownFormat(t *testing.T) {
	var out strings.Builder
	if err := semantics.Write(&out, translate(t, "skip"), "png"); err == nil || out.Len() > 0 {
		t.Errorf("error %v, output %q", err, out.String())
	}
}

func TestWriteIsLinearAndWrapped(t *testing.T) {
	for name, source := range map[string]func(n int) string{
		"sequence": func(n int) string { return strings.Repeat("x := x + 1;", n) },
		"sum":      func(n int) string { return "x := x" + strings.Repeat(" + x", n) },
		"elif":     func(n int) string { return "if b then skip " + strings.Repeat("elif x > 0 then skip ", n) + "end" },
		"finally": func(n int) string {
			return strings.Repeat("try x := 1 / x finally ", n) + "skip" + strings.Repeat(" end", n)
		},
	} {
		for _, format := range formats {
			if small, large := len(written(t, source(40), format)), len(written(t, source(80), format)); large > small*23/10 {
				t.Errorf("%s as %s grows from %d to %d bytes when it doubles", name, format, small, large)
			}
		}
		for line := range strings.Lines(written(t, source(80), semantics.Text)) {
			if name != "sum" && utf8.RuneCountInString(line) > 101 {
				t.Errorf("%s has a long line: %s", name, line)
			}
		}
	}
}
