package soak

// This file builds the tests with faults in the source, through go's -overlay.

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A mutant puts a wrong expression in place of a right one. The place is the one
// where file has the text at, in which ‹ and › enclose the right expression. If they
// enclose nothing, wrong is a statement that is put there. Neighbours with one
// name are one fault in several places.
type mutant struct{ name, file, at, wrong string }

// All mutants are in one binary, and this variable names those that are on.
const switchVariable = "IMPEXC_MUTANT"

const switchSource = `package %s

import (
	"os"
	"slices"
	"strings"
)

var plantedFaults = strings.Split(os.Getenv("` + switchVariable + `"), ",")

func planted[T any](name string, wrong, right T) T {
	if slices.Contains(plantedFaults, name) {
		return wrong
	}
	return right
}
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// mutatedSources returns the texts that stand in for files, by path.
func mutatedSources(t *testing.T, mutants []mutant) map[string]string {
	texts := map[string]string{}
	for _, m := range mutants {
		path, err := filepath.Abs(filepath.Join("..", "..", "..", m.file))
		must(t, err)
		if texts[path] == "" {
			text, err := os.ReadFile(path)
			must(t, err)
			folder := filepath.Dir(path)
			texts[path], texts[filepath.Join(folder, "planted.go")] = string(text), fmt.Sprintf(switchSource, filepath.Base(folder))
		}
		place := strings.NewReplacer("‹", "", "›", "").Replace(m.at)
		if n := strings.Count(texts[path], place); n != 1 {
			t.Fatalf("%s: %s has %q %d times; update the mutant", m.name, m.file, place, n)
		}
		switched := strings.NewReplacer(
			"‹›", fmt.Sprintf("if planted(%q, true, false) { %s }; ", m.name, m.wrong),
			"‹", fmt.Sprintf("planted(%q, %s, ", m.name, m.wrong), "›", ")").Replace(m.at)
		texts[path] = strings.Replace(texts[path], place, switched, 1)
	}
	return texts
}

// goWith runs a go command on the source with mutants in it.
func goWith(t *testing.T, mutants []mutant, command string, args ...string) ([]byte, error) {
	folder, replace := t.TempDir(), map[string]string{}
	for path, text := range mutatedSources(t, mutants) {
		replace[path] = filepath.Join(folder, fmt.Sprintf("%d.go", len(replace)))
		must(t, os.WriteFile(replace[path], []byte(text), 0o600))
	}
	overlay := filepath.Join(folder, "overlay.json")
	text, err := json.Marshal(map[string]any{"Replace": replace})
	must(t, err)
	must(t, os.WriteFile(overlay, text, 0o600))
	return exec.CommandContext(t.Context(), "go", append([]string{command, "-overlay", overlay}, args...)...).CombinedOutput()
}

// buildWith returns the path of this package's tests, built with mutants.
func buildWith(t *testing.T, mutants []mutant) string {
	binary := filepath.Join(t.TempDir(), "soak.test")
	if output, err := goWith(t, mutants, "test", "-c", "-vet=off", "-o", binary, "."); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return binary
}
