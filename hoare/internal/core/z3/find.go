// Package z3 drives Z3 as a child process over SMT-LIB 2: text goes in and
// S-expressions come out. It knows nothing of the formulas that it carries.
//
// An answer is reported only if Z3 accepted every command before it and the
// reply is in step with the request. Anything else (an error message, stray
// text, a crash) fails the call and ends that process. A context's deadline is
// hard: the process is killed and reaped before the call returns.
package z3

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
)

var (
	// ErrMissing means that there is no Z3 program that can be started.
	ErrMissing = errors.New("cannot find Z3")
	// ErrFailed means that Z3 crashed, rejected a command or replied with
	// something other than an answer.
	ErrFailed = errors.New("the solver failed")
	// ErrOutOfMemory is the case of ErrFailed in which Z3 reached its memory cap.
	ErrOutOfMemory = fmt.Errorf("%w: out of memory", ErrFailed)
	// ErrClosed means that the pool was closed, or a session used after its loan.
	ErrClosed = errors.New("the solver is closed")
)

const pathVariable = "IMPEXC_Z3"

const installHelp = `install Z3 with one of
  sudo apt install z3    (Debian, Ubuntu)
  sudo dnf install z3    (Fedora)
  sudo pacman -S z3      (Arch)
  brew install z3        (macOS)
or give its path with --z3 or ` + pathVariable

// Find locates Z3: flag if it is not empty, else $IMPEXC_Z3, else z3 on PATH.
// A choice that does not work is an error, never a reason to try the next.
// The error wraps ErrMissing and says how to install Z3.
func Find(flag string) (path string, err error) {
	chosen := cmp.Or(flag, os.Getenv(pathVariable))
	path, err = exec.LookPath(cmp.Or(chosen, "z3"))
	if err == nil {
		return path, nil
	}
	cause := "z3 is not on PATH"
	switch {
	case flag != "":
		cause = fmt.Sprintf("--z3 names %q, which is not an executable file", chosen)
	case chosen != "":
		cause = fmt.Sprintf("%s names %q, which is not an executable file", pathVariable, chosen)
	}
	return "", fmt.Errorf("%w: %s\n%s", ErrMissing, cause, installHelp)
}
