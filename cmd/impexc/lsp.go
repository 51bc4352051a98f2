package main

import (
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/lsp"
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
)

type lspCommand struct {
	*session
	options hoare.Options
	worker  bool
}

func newLSPCommand(s *session) *cobra.Command {
	c := &lspCommand{session: s}
	command := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor: errors and verdicts as you type",
		Long: `Speak the Language Server Protocol on standard input and output. An editor starts
this command; docs/editors.md has the set-up for VS Code, Neovim and Helix.

It gives errors and verdicts as you type, hover, go to definition, an outline,
formatting, and an action that inserts inferred invariants and measures.`,
		Example: `  impexc lsp
  impexc lsp --total --timeout 3s`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		Run:               s.action(c.run),
	}
	flags := command.Flags()
	flags.BoolVar(&c.options.Total, "total", false, "also demand that every loop and recursion ends")
	flags.DurationVar(&c.options.Timeout, "timeout", 10*time.Second, "the `TIME` allowed for each condition")
	flags.BoolVar(&c.options.NoInfer, "no-infer", false, "verify with only the invariants and measures that are written")
	flags.Bool("stdio", false, "change nothing; some editors pass this")
	flags.BoolVar(&c.worker, "worker", false, "verify for the server that started this process")
	flags.Lookup("worker").Hidden = true
	return command
}

func (c *lspCommand) run([]string) error {
	switch {
	case c.options.Timeout <= 0:
		return errBadTimeout
	case c.json:
		return report.Usagef("--json does not apply to lsp, whose output is the protocol")
	case c.worker:
		c.options.Z3, c.options.Remember = c.z3, true
		return lsp.Work(c.ctx, c.stdin, os.Stdout, c.options)
	case isTerminal(os.Stdin):
		c.err.Linef("impexc: waiting for an editor on standard input; see 'impexc lsp --help'")
		c.flush()
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	worker := []string{
		self, "lsp", "--worker", "--z3=" + c.z3, "--timeout=" + c.options.Timeout.String(),
		fmt.Sprint("--total=", c.options.Total), fmt.Sprint("--no-infer=", c.options.NoInfer),
	}
	if !lsp.Serve(c.ctx, c.stdin, os.Stdout, lsp.Options{Version: release(), Worker: worker}) {
		c.conclude(report.Failure)
	}
	return nil
}
