package lang

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/textfile"
)

// TestKnownShapesParseAsParticipleDoes compares a parser that can remember no
// shape with one that meets each again.
func TestKnownShapesParseAsParticipleDoes(t *testing.T) {
	var paths []string
	for _, pattern := range []string{"testdata/*.imp", "testdata/*/*.imp", "../examples/*.imp", "../examples/*/*.imp"} {
		matches, _ := filepath.Glob(pattern)
		paths = append(paths, matches...)
	}
	if len(paths) == 0 {
		t.Fatal("no source files")
	}
	known := shapes{roots: map[any]*shape{}}
	for _, path := range slices.Concat(paths, paths) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		text, _ := textfile.Decode(data)
		parse := func(s *shapes) (*Program, Errors) {
			p := newParser(&reporter{source: newSource(path, text)})
			p.shapes = *s
			program := p.file()
			*s = p.shapes
			return program, p.errors
		}
		want, wantErrors := parse(&shapes{roots: map[any]*shape{}, count: maxShapes})
		got, gotErrors := parse(&known)
		if !reflect.DeepEqual(got, want) || gotErrors.Error() != wantErrors.Error() {
			t.Errorf("%s is parsed differently once its shapes are known", path)
		}
	}
	if known.count == 0 {
		t.Error("no shape was remembered")
	}
}

func TestContextualWordsAreListed(t *testing.T) {
	grammar, err := os.ReadFile("grammar.go")
	if err != nil {
		t.Fatal(err)
	}
	for _, literal := range regexp.MustCompile(`'\w+'`).FindAllString(string(grammar), -1) {
		word := strings.Trim(literal, "'")
		if _, reserved := canonical()[word]; !reserved && !slices.Contains(contextualWords, word) {
			t.Errorf("%s is in the grammar, but is neither reserved nor in contextualWords", word)
		}
	}
}
