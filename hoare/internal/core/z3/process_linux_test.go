package z3

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// standIn writes a shell script to run in place of Z3.
func standIn(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}

// answering is a script that replies to each request with text and the marker.
func answering(text string) string {
	return `while read -r line; do case $line in '(echo '*)
		marker=${line#* }; printf '%s\n%s\n' '` + text + `' "${marker%?}";; esac; done`
}

// awaitDeath fails unless the process ends. An orphan may stay a zombie.
func awaitDeath(t *testing.T, id string) {
	t.Helper()
	if _, err := strconv.Atoi(id); err != nil {
		t.Fatalf("bad process id %q", id)
	}
	for range 3000 {
		stat, err := os.ReadFile("/proc/" + id + "/stat")
		if err != nil || strings.Contains(string(stat), ") Z ") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatalf("process %s is still running", id)
}

// awaitID returns the process id that a stand-in writes to "$0.pid".
func awaitID(t *testing.T, path string) string {
	t.Helper()
	for range 3000 {
		if data, _ := os.ReadFile(path + ".pid"); strings.HasSuffix(string(data), "\n") {
			return strings.TrimSpace(string(data))
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatal("the stand-in did not start")
	return ""
}

func TestFaultySolversGiveNoAnswer(t *testing.T) {
	for name, c := range map[string]struct{ script, want string }{
		"crash":            {"read -r a; read -r b; read -r c; echo oops >&2; kill -SEGV $$", "oops"},
		"exit at once":     {"exit 3", "exit status 3"},
		"out of memory":    {"exit 101", "out of memory"},
		"answer, then die": {"echo unsat", "unexpected end"},
		"closed output":    {"exec >&-; sleep 600", "ended early"},
		"rubbish":          {answering("banana"), "banana"},
		"error then unsat": {answering(`(error "no such constant") unsat`), "no such constant"},
		"unsat then error": {answering(`unsat (error "late")`), "late"},
		"text then unsat":  {answering("unsupported unsat"), "unsupported"},
		"quoted answer":    {answering(`"unsat"`), "unexpected reply"},
		"marker only":      {answering(""), "no reply"},
		"wrong marker":     {"echo unsat impexc-0; sleep 600", "unexpected reply"},
		"endless answers":  {"yes unsat", "unexpected reply"},
		"endless nesting":  {"yes '('", "too deeply"},
		"endless space":    {"yes ''", "too long"},
	} {
		t.Run(name, func(t *testing.T) {
			pool := NewPool(standIn(t, c.script), 1)
			defer pool.Close()
			got, err := decide(t.Context(), pool.With, "", Limits{})
			if got != Unknown || !errors.Is(err, ErrFailed) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, %v; want an error with %q", got, err, c.want)
			}
		})
	}
}

func TestQuotedMarkerIsAccepted(t *testing.T) {
	pool := NewPool(standIn(t, answering("unsat")), 1)
	defer pool.Close()
	if got, err := decide(t.Context(), pool.With, "", Limits{}); got != Unsat {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDeadlineKillsTheProcessGroup(t *testing.T) {
	const grandchild = `sleep 600 & echo $! >"$0.pid"; `
	for name, c := range map[string]struct{ script, request string }{
		"silent":           {grandchild + "wait", ""},
		"blocked in write": {grandchild + "wait", strings.Repeat("(assert true)", 1<<17)},
		"flooding stderr":  {grandchild + "yes >&2", ""},
		"dripping output":  {grandchild + "while sleep 0.01; do echo; done", ""},
	} {
		t.Run(name, func(t *testing.T) {
			path := standIn(t, c.script)
			pool := NewPool(path, 1)
			defer pool.Close()
			id := awaitID(t, path)
			ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
			defer cancel()
			if _, err := decide(ctx, pool.With, c.request, Limits{}); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("got %v", err)
			}
			awaitDeath(t, id)
		})
	}
}

func TestChildDiesWithItsParent(t *testing.T) {
	const variable = "SOLVER_TEST_STAND_IN"
	if path := os.Getenv(variable); path != "" { // we are the parent to be ended
		err := ping(t.Context(), NewPool(path, 1))
		t.Fatal(err)
	}
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		path := standIn(t, `echo $$ >"$0.pid"; exec sleep 600`)
		parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		parent.Env = append(os.Environ(), variable+"="+path)
		if err := parent.Start(); err != nil {
			t.Fatal(err)
		}
		id := awaitID(t, path)
		if err := parent.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		_ = parent.Wait() // it reports the signal
		awaitDeath(t, id)
	}
}

func TestChildOutlivesTheThreadThatAskedForIt(t *testing.T) {
	pool := realPool(t, 2)
	borrow(t, pool.With, func(*Session) { // holds the first process
		started := make(chan *process)
		go func() {
			runtime.LockOSThread() // never unlocked, so the thread ends with this goroutine
			var p *process
			_ = pool.With(t.Context(), func(s *Session) error { p = s.process; return nil })
			started <- p
		}()
		p := <-started
		borrow(t, pool.With, func(s *Session) {
			s.Send(pigeons())
			expect(t, s, Limits{Resources: 50_000}, Unknown)
			if s.process != p {
				t.Error("the process was replaced")
			}
		})
	})
}

func TestFind(t *testing.T) {
	byFlag, byVariable, onPath := standIn(t, ""), standIn(t, ""), standIn(t, "")
	absent := filepath.Join(t.TempDir(), "z3")
	for _, c := range []struct{ flag, variable, path, want string }{
		{byFlag, byVariable, onPath, byFlag},
		{"", byVariable, onPath, byVariable},
		{"", "", onPath, onPath},
		{absent, byVariable, onPath, ""},
		{"", absent, onPath, ""},
		{"", "", absent, ""},
		{t.TempDir(), "", onPath, ""},
	} {
		t.Setenv(pathVariable, c.variable)
		t.Setenv("PATH", filepath.Dir(c.path))
		got, err := Find(c.flag)
		explained := errors.Is(err, ErrMissing) && strings.Contains(err.Error(), "apt install z3")
		if got != c.want || explained != (c.want == "") {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}
