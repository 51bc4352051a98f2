//go:build unix

package playground

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives a worker a process group of its own. Its solvers are in that
// group, except on Linux, where the kernel kills them with their parent.
func isolate(worker *exec.Cmd) { worker.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// killGroup must come before the worker is reaped, while its id is still its own.
func killGroup(worker *os.Process) { _ = syscall.Kill(-worker.Pid, syscall.SIGKILL) }
