package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

var (
	programBlock = regexp.MustCompile("(?s)```\n(// (\\w+\\.imp)\\b.*?)```")
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	promptLine   = regexp.MustCompile(`(?m)^\$ `)
)

// TestTranscripts runs each console block of the manual. A block that starts
// with a comment such as "// name.imp" is a file that they may use.
func TestTranscripts(t *testing.T) {
	text, folder := readDoc(t, "README.md")+readDoc(t, "docs/cli.md"), t.TempDir()
	for _, block := range programBlock.FindAllStringSubmatch(text, -1) {
		if err := os.WriteFile(filepath.Join(folder, block[2]), []byte(block[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	blocks := consoleBlock.FindAllStringSubmatch(text, -1)
	if len(blocks) == 0 {
		t.Fatal("found no transcript")
	}
	for _, block := range blocks {
		for _, exchange := range promptLine.Split(block[1], -1)[1:] {
			line, want, _ := strings.Cut(exchange, "\n")
			shell := exec.CommandContext(t.Context(), "sh", "-c", line)
			shell.Dir = folder
			if got, _ := shell.CombinedOutput(); string(got) != want {
				t.Errorf("$ %s\n%s\nbut the manual shows\n%s", line, got, want)
			}
		}
	}
}

func TestManualHasEveryCommandAndFlag(t *testing.T) {
	manual, flag := readDoc(t, "docs/cli.md"), regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[\w-]+)`)
	root := newRootCommand(newSession(t.Context(), false))
	for _, command := range append([]*cobra.Command{root}, root.Commands()...) {
		if command.Example == "" {
			t.Errorf("the help of %s has no example", command.Name())
		}
		names := []string{command.Name()}
		for _, match := range flag.FindAllStringSubmatch(command.LocalFlags().FlagUsages(), -1) {
			names = append(names, match[1])
		}
		for _, name := range names {
			if !strings.Contains(manual, "`"+name) {
				t.Errorf("docs/cli.md lacks %s", name)
			}
		}
	}
}

func readDoc(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
