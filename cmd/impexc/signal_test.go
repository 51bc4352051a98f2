//go:build unix

package main

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestSignalLeavesNoSolver(t *testing.T) {
	program := writeFile(t, "p.imp", "{ x > y && y > z } skip { x > z + 1 }")
	// The stand-in never answers, so the signal always finds the work under way.
	solver := writeFile(t, "z3", "#!/bin/sh\necho $$ >> \"$PIDS\"\nexec sleep 600\n")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		pids := writeFile(t, "pids", "")
		started := func() []string {
			text, err := os.ReadFile(pids)
			must(t, err)
			return strings.Fields(string(text))
		}
		var stdout strings.Builder
		verify := exec.CommandContext(t.Context(), "impexc", "verify", "--json", "--timeout=10m", "--z3", solver, program)
		verify.Env, verify.Stdout = append(os.Environ(), "PIDS="+pids), &stdout
		must(t, verify.Start())
		for deadline := time.Now().Add(time.Minute); len(started()) == 0; time.Sleep(5 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatal("no solver was started")
			}
		}
		must(t, verify.Process.Signal(signal))
		if status, _ := exitStatus(verify.Wait()); status != 128+int(signal) || !strings.Contains(stdout.String(), `"code":"interrupted"`) {
			t.Errorf("%v: status %d with %s", signal, status, &stdout)
		}
		for _, word := range started() {
			pid, err := strconv.Atoi(word)
			must(t, err)
			if err := syscall.Kill(pid, 0); !errors.Is(err, syscall.ESRCH) {
				t.Errorf("%v: solver %d is still there", signal, pid)
			}
		}
	}
}

func TestPromptComesBeforeReadAndReadCanBeInterrupted(t *testing.T) {
	run := exec.CommandContext(t.Context(), "impexc", "run", writeFile(t, "p.imp", `while true do print "next?"; read x; print x + 1 end`))
	stdin, err := run.StdinPipe()
	must(t, err)
	stdout, err := run.StdoutPipe()
	must(t, err)
	must(t, run.Start())
	lines := bufio.NewScanner(stdout)
	expect := func(want string) {
		if !lines.Scan() || lines.Text() != want {
			t.Fatalf("read %q, want %q", lines.Text(), want)
		}
	}
	expect("next?")
	_, err = stdin.Write([]byte("4\n"))
	must(t, err)
	expect("5")
	expect("next?")
	must(t, run.Process.Signal(os.Interrupt))
	if status, _ := exitStatus(run.Wait()); status != 130 {
		t.Errorf("status %d, want 130", status)
	}
}
