//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// answering is a stand-in that runs a command for each request, then echoes
// the request's marker as Z3 would.
func answering(command string) string {
	return `while read -r line; do case $line in '(echo "'*) ` + command + `; line=${line#*\"}; echo "${line%\"*}";; esac; done`
}

// gone allows for a process that was killed, but that init has yet to reap.
func gone(pid int) bool {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) || strings.Contains(string(status), ") Z ")
}

func TestBrokenSolverProvesNothing(t *testing.T) {
	// Each is true, so that only the solver stands between it and a proof.
	programs := map[string]string{
		"triple": "{ x > y && y > z } skip { x > z + 1 }",
		"loop":   "{ n >= 0 } i := 0; while i < n do i := i + 1 end { i == n }",
		"equiv":  "equiv e requires x > y && y > z do b := x > z + 1 end === do b := true end",
	}
	for _, test := range []struct {
		name, script string
		status       int
		says         string
	}{
		{"crashes", "read -r line; kill -s KILL $$", 4, "the solver failed"},
		{"exits", "echo 'no licence' >&2; exit 1", 4, "the solver failed"},
		{"prints rubbish", answering("echo 'lorem ipsum'"), 4, "unexpected reply from Z3"},
		{"prints unsat unasked", "exec yes unsat", 4, "the solver failed"},
		{"answers with an error", answering(`echo '(error "no such sort")'`), 4, "no such sort"},
		{"says unsat after an error", answering(`echo '(error "no such sort")'; echo unsat`), 4, "no such sort"},
		{"dies after unsat", "read -r line; echo unsat", 4, "the solver failed"},
		{"runs out of memory", answering(`echo '(error "out of memory")'`), 3, "unproved"},
		{"hangs", "exec sleep 600", 3, "timeout"},
		{"hangs halfway through a reply", "printf '(unsat'; exec sleep 600", 3, "timeout"},
		{"hangs with a child", `sleep 600 & echo $! >> "$PIDS"; wait`, 3, "timeout"},
	} {
		solver := writeFile(t, "z3", "#!/bin/sh\necho $$ >> \"$PIDS\"\n"+test.script+"\n")
		timeout := "1m"
		if test.says == "timeout" {
			timeout = "100ms"
		}
		for kind, source := range programs {
			t.Run(test.name+"/"+kind, func(t *testing.T) {
				pids := writeFile(t, "pids", "")
				verify := exec.CommandContext(t.Context(), "impexc", "verify", "--timeout", timeout, "--z3", solver, writeFile(t, "p.imp", source))
				verify.Env = append(os.Environ(), "PIDS="+pids)
				output, err := verify.CombinedOutput()
				status, err := exitStatus(err)
				must(t, err)
				if text := string(output); status != test.status || !strings.Contains(text, test.says) || strings.Contains(text, "  proved  ") {
					t.Errorf("want status %d and %q, got %d and\n%s", test.status, test.says, status, text)
				}
				started, err := os.ReadFile(pids)
				must(t, err)
				for word := range strings.FieldsSeq(string(started)) {
					pid, err := strconv.Atoi(word)
					must(t, err)
					for deadline := time.Now().Add(10 * time.Second); !gone(pid); time.Sleep(5 * time.Millisecond) {
						if time.Now().After(deadline) {
							t.Fatalf("process %d is still there", pid)
						}
					}
				}
			})
		}
	}
}
