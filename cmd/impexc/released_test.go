package main

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// TestReleasedExamples holds the examples as they were released against the
// verdicts of that release, which the archive's comment lists.
func TestReleasedExamples(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/released.txtar")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if err := txtar.Write(archive, folder); err != nil {
		t.Fatal(err)
	}
	impexc := func(t *testing.T, want int, args ...string) []byte {
		t.Helper()
		var stderr strings.Builder
		process := exec.CommandContext(t.Context(), "impexc", args...)
		process.Dir, process.Stderr = folder, &stderr
		stdout, err := process.Output()
		if status, err := exitStatus(err); err != nil || status != want {
			t.Fatalf("%v: exit status %d (%v), want %d\n%s%s", args, status, err, want, stdout, &stderr)
		}
		return stdout
	}

	t.Run("verdicts", func(t *testing.T) {
		var report struct {
			Items []struct {
				Path, Name, Verdict string
				Total               bool
			}
		}
		if err := json.Unmarshal(impexc(t, 1, "verify", "--total", "--json", "examples"), &report); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, item := range report.Items {
			line := filepath.ToSlash(item.Path) + " " + item.Name + " " + item.Verdict
			if item.Total {
				line += " total"
			}
			got = append(got, line)
		}
		want := strings.Split(strings.TrimSpace(string(archive.Comment)), "\n")
		want = slices.DeleteFunc(want, func(line string) bool { return strings.HasPrefix(line, "#") })
		for _, line := range want {
			if !slices.Contains(got, line) {
				t.Errorf("only the release says: %s", line)
			}
		}
		for _, line := range got {
			if !slices.Contains(want, line) {
				t.Errorf("only this version says: %s", line)
			}
		}
	})

	// The layout may change between releases, so the files need not stay as they are.
	t.Run("format", func(t *testing.T) {
		impexc(t, 0, "fmt", "-w", "examples")
		if unsettled := impexc(t, 0, "fmt", "-l", "examples"); len(unsettled) > 0 {
			t.Errorf("a second fmt changes\n%s", unsettled)
		}
	})
}
