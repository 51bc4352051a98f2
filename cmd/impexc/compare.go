package main

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
)

type compareCommand struct {
	*session
	options hoare.CompareOptions
	timeout time.Duration
	given   func(flag string) bool
}

func newCompareCommand(s *session) *cobra.Command {
	c := &compareCommand{session: s}
	command := &cobra.Command{
		Use:   "compare FILE [name=value|name=lo..hi ...]",
		Short: "Hold many runs of a program against its proof",
		Long: `Run a program many times, in the interpreter with every check and as a decorated
term, and hold both against what verify says. Z3 checks its formulas on some of
the runs, and aims others at the branches, handlers and throws clauses that were
missed. Procedures with a contract, and both sides of each equiv, are run too.

Give an input a value, or a range that excludes its upper end. The other inputs
are generated to meet the precondition. The exit status is 0 if all agree, 1 for
a violation or a disagreement, 2 for an error, 3 if no run could be judged, and 4
if Z3 is missing.`,
		Example: `  impexc compare examples/rank2.imp
  impexc compare examples/rank2.imp m=2..12 a=0..3 b=0..3 c=0..3 d=0..3`,
		Args:              needsFile(true),
		ValidArgsFunction: completeFile,
		Run:               s.action(c.run),
	}
	flags := command.Flags()
	flags.IntVar(&c.options.Runs, "runs", 0, "judge `N` different runs (default 1000, or all that the ranges give)")
	flags.Int64Var(&c.options.Seed, "seed", 0, "generate inputs from the seed `N`")
	flags.StringVar(&c.options.Proc, "proc", "", "start the procedure, lemma or function `NAME`, not the main program")
	flags.Int64Var(&c.options.MaxSteps, "max-steps", 0, "leave out a run after `N` steps (default 100000 or more)")
	flags.DurationVar(&c.timeout, "timeout", 10*time.Second, "the `TIME` allowed for each condition")
	c.given = flags.Changed
	return command
}

func (c *compareCommand) run(args []string) error {
	if err := c.readOptions(args[1:]); err != nil {
		return err
	}
	verifier, err := hoare.NewVerifier(hoare.Options{Z3: c.z3, Timeout: c.timeout})
	if err != nil {
		return err
	}
	defer verifier.Close()
	program, err := c.load(args[0])
	if err != nil {
		return err
	}
	comparison, err := withProgress("comparing", func() (*hoare.Comparison, error) {
		return verifier.Compare(c.ctx, program, c.options)
	})
	if errors.Is(err, hoare.ErrBadInput) {
		return &report.Error{Status: report.BadInput, Code: "bad-input", Path: program.Source.Path, Err: err}
	} else if err != nil {
		return err
	}
	c.conclude(report.StatusOf(comparison.Verdict))
	if c.json {
		c.body = report.NewComparison(comparison)
	} else {
		c.out.Compared(program, comparison)
	}
	return nil
}

func (c *compareCommand) readOptions(args []string) error {
	switch {
	case c.given("runs") && c.options.Runs <= 0:
		return report.Usagef("--runs must be positive")
	case c.options.MaxSteps < 0:
		return report.Usagef("--max-steps cannot be negative")
	case c.timeout <= 0:
		return errBadTimeout
	}
	given, err := assignments(args)
	if err != nil {
		return err
	}
	c.options.Inputs, c.options.Ranges = map[string]interp.Value{}, map[string]hoare.Range{}
	for _, a := range given {
		if lo, hi, isRange := strings.Cut(a.text, ".."); isRange {
			c.options.Ranges[a.name], err = parseRange(a.name, lo, hi)
		} else {
			c.options.Inputs[a.name], err = a.value()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func parseRange(name, loText, hiText string) (hoare.Range, error) {
	lo, loErr := interp.ParseValue(loText)
	hi, hiErr := interp.ParseValue(hiText)
	if loErr != nil || hiErr != nil {
		return hoare.Range{}, report.Usagef("the range of %s needs an integer at each end, as in %s=0..10", name, name)
	}
	return hoare.Range{Lo: lo, Hi: hi}, nil
}
