// Package solvertest gives a test the real Z3, and fails the test if there is none.
package solvertest

import (
	"testing"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// Start returns a solver with one process, which ends with the test.
func Start(tb testing.TB) *evidence.Solver {
	tb.Helper()
	path, err := z3.Find("")
	if err != nil {
		tb.Fatal(err)
	}
	solver := evidence.NewSolver(path, 1)
	tb.Cleanup(solver.Close)
	return solver
}
