package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path"
	"regexp"
	"strings"
	"testing"
)

// suggestion matches a command in a comment, and after two spaces what it "gives" or "throws".
var suggestion = regexp.MustCompile(`(?m)^//   ((?:echo .* \| )?impexc .*?)(?:  +(gives|throws) (.*))?$`)

// TestExamplesSayHowToRunThem runs the commands at the top of each example, as a reader would.
func TestExamplesSayHowToRunThem(t *testing.T) {
	err := fs.WalkDir(os.DirFS("../.."), "examples", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".imp" {
			t.Run(name, func(t *testing.T) { followSuggestions(t, name) })
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func followSuggestions(t *testing.T, name string) {
	heading, _, _ := strings.Cut(readDoc(t, name), "\n\n")
	suggestions := suggestion.FindAllStringSubmatch(heading, -1)
	if len(suggestions) == 0 {
		t.Error("the example does not say how to run it")
	}
	for _, parts := range suggestions {
		command, verb, outcome := parts[1], parts[2], parts[3]
		if !strings.Contains(command, " "+name) {
			t.Errorf("%s is about another file", command)
		}
		want := 0
		if folder := path.Base(path.Dir(name)); verb == "throws" || folder == "wrong" || folder == "false" {
			want = 1
		}
		shell := exec.CommandContext(t.Context(), "sh", "-c", command)
		shell.Dir = "../.."
		output, err := shell.CombinedOutput()
		if status, err := exitStatus(err); err != nil || status != want || !strings.Contains(string(output), outcome) {
			t.Errorf("%s: exit status %d (%v), want %d and %q\n%s", command, status, err, want, outcome, output)
		}
	}
}
