//go:build !unix

package playground

import (
	"os"
	"os/exec"
)

func isolate(*exec.Cmd) {}

// killGroup leaves the worker's solvers to end at the end of their input.
func killGroup(worker *os.Process) { _ = worker.Kill() }
