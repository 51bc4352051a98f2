// Impexc runs and verifies programs in IMP_EXC, a small imperative language
// with exceptions. See docs/cli.md, or run "impexc help".
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// grace is how long a command may take to wind up after a signal. Solvers are
// killed at once, but some work, such as a blocked write, cannot be cancelled.
const grace = 3 * time.Second

// solversEnd is time enough to kill the solvers of a cancelled command.
const solversEnd = 100 * time.Millisecond

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		received := <-signals
		signal.Stop(signals) // a second one ends the process at once
		stopped := interruption{received.(syscall.Signal)}
		cancel(stopped)
		time.Sleep(grace)
		os.Exit(stopped.status())
	}()

	tuneCollector()
	args, status := os.Args[1:], make(chan int)
	go func() { status <- execute(ctx, args) }()
	select {
	case code := <-status:
		os.Exit(code)
	case <-watchMemory(maxMemory):
		cancel(errOutOfMemory)
		time.Sleep(solversEnd)
		os.Exit(refuseForMemory(newSession(context.Background(), asksForJSON(args)), args))
	}
}

// An interruption is the cause of a context that a signal ended.
type interruption struct{ signal syscall.Signal }

func (interruption) Error() string { return "interrupted" }

// status is the one that shells give to a process that the signal killed.
func (i interruption) status() int { return 128 + int(i.signal) }
