package main

import (
	"io/fs"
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
// with a comment such as "// name.imp" is a file that the page's blocks may
// use, as are the examples. UPDATE_SCRIPTS=1 writes the real output in.
func TestTranscripts(t *testing.T) {
	pages, err := fs.Glob(os.DirFS("../.."), "docs/*.md")
	if err != nil || !consoleBlock.MatchString(readDoc(t, "README.md")) {
		t.Fatal("found no transcript", err)
	}
	for _, page := range append(pages, "README.md") {
		t.Run(page, func(t *testing.T) {
			text := readDoc(t, page)
			folder := folderWithPrograms(t, readDoc(t, "README.md")+text)
			replayed := consoleBlock.ReplaceAllStringFunc(text, func(block string) string {
				got := "```console\n" + replayTranscript(t, folder, consoleBlock.FindStringSubmatch(block)[1]) + "```"
				if got != block && os.Getenv("UPDATE_SCRIPTS") == "" {
					t.Errorf("got\n%s\nbut the manual shows\n%s", got, block)
				}
				return got
			})
			if replayed != text && !t.Failed() {
				if err := os.WriteFile(filepath.Join("..", "..", page), []byte(replayed), 0o600); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func folderWithPrograms(t *testing.T, text string) string {
	folder := t.TempDir()
	if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	for _, block := range programBlock.FindAllStringSubmatch(text, -1) {
		if err := os.WriteFile(filepath.Join(folder, block[2]), []byte(block[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func replayTranscript(t *testing.T, folder, transcript string) string {
	var replayed strings.Builder
	for _, exchange := range promptLine.Split(transcript, -1)[1:] {
		line, _, _ := strings.Cut(exchange, "\n")
		shell := exec.CommandContext(t.Context(), "sh", "-c", line)
		shell.Dir = folder
		output, _ := shell.CombinedOutput()
		replayed.WriteString("$ " + line + "\n" + string(output))
	}
	return replayed.String()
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
