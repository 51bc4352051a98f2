// Impexc runs and verifies programs in IMP_EXC, a small imperative language
// with exceptions. See docs/cli.md, or run "impexc help".
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		received := <-signals
		signal.Stop(signals) // a second one ends the process at once
		cancel(interruption{received.(syscall.Signal)})
	}()
	os.Exit(execute(ctx, os.Args[1:]))
}

// An interruption is the cause of a context that a signal ended.
type interruption struct{ signal syscall.Signal }

func (interruption) Error() string { return "interrupted" }

// status is the one that shells give to a process that the signal killed.
func (i interruption) status() int { return 128 + int(i.signal) }
