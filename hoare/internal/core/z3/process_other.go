//go:build !linux

package z3

import (
	"os"
	"syscall"
)

// childAttributes leaves Z3 in our process group: with no signal on the death
// of a parent, that is how Ctrl-C is sure to reach it. Z3 then ends at the end
// of its input.
func childAttributes() *syscall.SysProcAttr { return nil }

func kill(p *os.Process) error { return p.Kill() }
