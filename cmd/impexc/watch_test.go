//go:build unix

package main

import (
	"bufio"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const watched = `proc p(x) returns (y) ensures y > x do y := x + 1 end
proc q(x) returns (y) requires x > 0 ensures y > 1 do y := 2 * x end
`

// startWatch runs verify --watch in a folder, and returns both its streams as lines.
func startWatch(t *testing.T, folder string, args ...string) (*exec.Cmd, *bufio.Scanner) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	watch := exec.CommandContext(ctx, "impexc", append([]string{"verify", "--watch"}, args...)...)
	output, err := watch.StdoutPipe()
	must(t, err)
	watch.Dir, watch.Stderr = folder, watch.Stdout
	must(t, watch.Start())
	return watch, bufio.NewScanner(output)
}

// saveByRenaming does what many editors do.
func saveByRenaming(t *testing.T, path, text string) {
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path+"~", []byte(text), 0o666))
	must(t, os.Rename(path+"~", path))
}

func TestWatchFollowsAFolder(t *testing.T) {
	folder := t.TempDir()
	a, b := filepath.Join(folder, "a.imp"), filepath.Join(folder, "new", "b.imp")
	saveByRenaming(t, a, watched)
	watch, lines := startWatch(t, folder, ".")
	round := func(wanted ...string) (text string) {
		t.Helper()
		for !strings.Contains(text, "waiting for a save") && lines.Scan() {
			text += lines.Text() + "\n"
		}
		for _, want := range wanted {
			if !strings.Contains(text, want) {
				t.Fatalf("no %q in this round:\n%s", want, text)
			}
		}
		return text
	}
	round("q  proved", " 2 conditions decided anew")
	saveByRenaming(t, a, "// a comment\n"+watched)
	round("q  proved", " 0 conditions decided anew")
	saveByRenaming(t, a, strings.Replace(watched, "2 * x", "x", 1))
	round("q  refuted", " 1 condition decided anew")
	saveByRenaming(t, a, "proc p(")
	round("a.imp:1:", " 0 conditions decided anew")
	saveByRenaming(t, a, watched)
	round("q  proved", " 0 conditions decided anew")
	saveByRenaming(t, b, "{ x > 3 } skip { x > 2 }")
	if text := round("b.imp", "2 files: 3 items proved", " 1 condition decided anew"); strings.Contains(text, "a.imp") {
		t.Errorf("a file that was not saved is shown again:\n%s", text)
	}
	must(t, os.Remove(a))
	round("1 file: 1 item proved", " 0 conditions decided anew")

	saveByRenaming(t, filepath.Join(folder, "notes.txt"), "not a program")
	time.Sleep(4 * pollInterval)
	must(t, watch.Process.Signal(os.Interrupt))
	if rest := strings.TrimSpace(round()); rest != "" {
		t.Errorf("with no save it said:\n%s", rest)
	}
	if status, _ := exitStatus(watch.Wait()); status != 130 {
		t.Errorf("status %d, want 130", status)
	}
}

func TestWatchWritesAnObjectForEachRound(t *testing.T) {
	folder := t.TempDir()
	watch, lines := startWatch(t, folder, "--json", "a.imp")
	round := func(verdict string, anew int) {
		t.Helper()
		var got struct {
			Verdict string
			Anew    int `json:"decided_anew"`
		}
		lines.Scan()
		if err := json.Unmarshal(lines.Bytes(), &got); err != nil || got.Verdict != verdict || got.Anew != anew {
			t.Fatalf("got %s, want %s with %d decided anew", lines.Text(), verdict, anew)
		}
	}
	round("error", 0)
	saveByRenaming(t, filepath.Join(folder, "a.imp"), watched)
	round("proved", 2)
	must(t, watch.Process.Signal(os.Interrupt))
	if lines.Scan() {
		t.Errorf("after the last round: %s", lines.Text())
	}
	_ = watch.Wait() // the other test has the status
}

func TestSaveThatKeepsSizeAndTimeIsSeen(t *testing.T) {
	path := writeFile(t, "a.imp", "x := 1")
	soon := time.Now().Add(clockTick * 9 / 10)
	must(t, os.Chtimes(path, soon, soon))
	before := look([]string{path}, nil)
	must(t, os.WriteFile(path, []byte("x := 2"), 0o666))
	must(t, os.Chtimes(path, soon, soon))
	if look([]string{path}, before)[path].same(before[path]) {
		t.Error("the save was missed")
	}
}

func TestWatchRefusesStandardInput(t *testing.T) {
	said, err := exec.CommandContext(t.Context(), "impexc", "verify", "--watch", "-").CombinedOutput()
	if status, _ := exitStatus(err); status != 2 || !strings.Contains(string(said), "needs files or folders") {
		t.Errorf("status %d with %s", status, said)
	}
}
