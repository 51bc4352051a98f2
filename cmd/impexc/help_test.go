package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// lasting matches the examples that go on until they are stopped.
var lasting = regexp.MustCompile(`impexc serve|--watch`)

// TestHelpExamplesRun runs each line of each command's examples, in a copy of
// what they use of the repository's root.
func TestHelpExamplesRun(t *testing.T) {
	s := newSession(t.Context(), false)
	root := newRootCommand(s)
	s.addShellSupport(root)
	folder := folderWithPrograms(t, "")
	for commands := []*cobra.Command{root}; len(commands) > 0; commands = commands[1:] {
		command := commands[0]
		if command.Hidden {
			continue
		}
		commands = append(commands, command.Commands()...)
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("the help of %s has no example of it", command.CommandPath())
		}
		for line := range strings.Lines(command.Example) {
			line = strings.TrimSpace(line)
			t.Run(line, func(t *testing.T) {
				t.Parallel()
				if lasting.MatchString(line) {
					startExample(t, folder, line)
				} else {
					runExample(t, folder, line)
				}
			})
		}
	}
}

func runExample(t *testing.T, folder, line string) {
	const withoutGraphviz = "command -v dot >/dev/null || dot() { cat; }; "
	certifies := strings.Contains(line, "impexc certify")
	if certifies { // these tests need no Coq
		line += " --no-check -o " + t.TempDir()
	}
	shell := exec.CommandContext(t.Context(), "bash", "-o", "pipefail", "-c", withoutGraphviz+line)
	shell.Dir = folder
	if strings.Contains(line, "impexc lsp") {
		shell.Stdin = strings.NewReader(shortestEditorSession())
	}
	output, err := shell.CombinedOutput()
	status, err := exitStatus(err)
	must(t, err)
	refutes := status == 1 && strings.Contains(string(output), "refuted")
	unchecked := certifies && status == 3 && !strings.Contains(string(output), "uncertified")
	if status != 0 && !refutes && !unchecked {
		t.Errorf("exit status %d\n%s", status, output)
	}
}

func shortestEditorSession() (framed string) {
	for _, fields := range []string{
		`"id":1,"method":"initialize","params":{"capabilities":{}}`, `"id":2,"method":"shutdown"`, `"method":"exit"`,
	} {
		message := `{"jsonrpc":"2.0",` + fields + `}`
		framed += fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(message), message)
	}
	return framed
}

// startExample interrupts a command once it has said something.
func startExample(t *testing.T, folder, line string) {
	shell := exec.CommandContext(t.Context(), "bash", "-c", "exec "+line+" 2>&1")
	shell.Dir = folder
	output, err := shell.StdoutPipe()
	must(t, err)
	must(t, shell.Start())
	first, _ := bufio.NewReader(output).ReadString('\n')
	_ = shell.Process.Signal(os.Interrupt) // it may have failed by now
	status, err := exitStatus(shell.Wait())
	must(t, err)
	if portTaken := strings.Contains(first, "in use"); first == "" || status != 0 && status != 130 && !portTaken {
		t.Errorf("exit status %d after %q", status, first)
	}
}
