package z3

import (
	"os"
	"syscall"
)

// childAttributes gives Z3 a process group of its own, so that a wrapper script
// can be killed with its children, and has the kernel kill it if we die.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func kill(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }
