package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this binary on the PATH as impexc.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"impexc": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: os.Getenv("UPDATE_SCRIPTS") != "",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": statusCommand,
			"object": objectCommand,
		},
	})
}

// statusCommand is "status N PROGRAM ARGS…": run it, and expect the exit status N.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	status, err := exitStatus(ts.Exec(args[1], args[2:]...))
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// objectCommand is "object": the last command wrote one JSON object and nothing else.
func objectCommand(ts *testscript.TestScript, _ bool, _ []string) {
	var object struct {
		Version     int
		Diagnostics []json.RawMessage
	}
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &object))
	if object.Version != 1 || object.Diagnostics == nil || ts.ReadFile("stderr") != "" {
		ts.Fatalf("want version 1, a list of diagnostics and nothing on standard error")
	}
}

// exitStatus passes on only an error that kept a command from running.
func exitStatus(err error) (int, error) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), nil
	}
	return 0, err
}
