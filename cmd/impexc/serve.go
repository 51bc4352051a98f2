package main

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/playground"
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
)

const (
	defaultPort = 7140
	// timeoutsPerRequest gives a request of the page a minute by default.
	timeoutsPerRequest = 6
	solversPerWorker   = 4
)

type serveCommand struct {
	*session
	port    int
	timeout time.Duration
}

func newServeCommand(s *session) *cobra.Command {
	c := &serveCommand{session: s}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve a playground for the browser",
		Long: `Serve a playground on this machine alone, and print its address. It has an editor
with verdicts as you type, a guided course, counterexamples to step through, and
the terms, conditions and derivations of a proof. Ctrl-C ends it.`,
		Example: `  impexc serve
  impexc serve --port 8080`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		Run:               s.action(c.serve),
	}
	command.Flags().IntVar(&c.port, "port", defaultPort, "listen on the port `N` of 127.0.0.1; 0 picks a free one")
	command.PersistentFlags().DurationVar(&c.timeout, "timeout", 10*time.Second, "the `TIME` allowed for each condition; a request has six times that")
	command.AddCommand(&cobra.Command{Use: "worker", Hidden: true, Args: cobra.NoArgs, Run: s.action(c.work)})
	return command
}

func (c *serveCommand) serve([]string) error {
	switch {
	case c.port < 0 || c.port > 65535:
		return report.Usagef("--port is from 0 to 65535")
	case c.timeout <= 0:
		return errBadTimeout
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	listener, err := playground.Listen(c.port)
	if err != nil {
		return &report.Error{Status: report.BadInput, Code: "io", Err: fmt.Errorf("%w\nChoose another port with --port, or any free one with --port 0", err)}
	}
	server := playground.NewServer(func() *exec.Cmd {
		worker := exec.Command(self, "serve", "worker", "--z3="+c.z3, "--timeout="+c.timeout.String())
		worker.Stderr = os.Stderr
		return worker
	}, timeoutsPerRequest*c.timeout)
	defer server.Close()

	out := c.out
	if c.json {
		out = c.err
	}
	out.Linef("The playground is at http://%v/ (Ctrl-C ends it)", listener.Addr())
	c.flush()
	return server.Serve(c.ctx, listener)
}

// work answers a server on standard input and output.
func (c *serveCommand) work([]string) error {
	debug.SetMemoryLimit(playground.MaxMemory + garbageRoom)
	go func() {
		<-watchMemory(playground.MaxMemory)
		os.Exit(playground.OutOfMemory)
	}()
	options := hoare.Options{Z3: c.z3, Timeout: c.timeout, Jobs: min(runtime.GOMAXPROCS(0), solversPerWorker), Remember: true}
	return playground.Work(c.ctx, c.stdin, os.Stdout, options)
}
