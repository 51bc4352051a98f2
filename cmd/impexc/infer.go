package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/progfile"
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
)

type inferCommand struct {
	*session
	options hoare.Options
	write   bool
}

func newInferCommand(s *session) *cobra.Command {
	c := &inferCommand{session: s}
	command := &cobra.Command{
		Use:   "infer FILE",
		Short: "Write inferred invariants and measures into a program",
		Long: `Print the program with the invariants and measures that its proof needs written
in, also where a written invariant is too weak. All else stays as it is.

The verdicts on the result go to standard error, and give the exit status as for
verify.`,
		Example: `  echo '{ n >= 0 } i := 0; while i < n do i := i + 1 end { i == n }' | impexc infer -
  sed '/invariant/d' examples/course/3-invariant.imp > divide.imp && impexc infer -w divide.imp`,
		Args:              needsFile(false),
		ValidArgsFunction: completeFile,
		Run:               s.action(c.run),
	}
	command.Flags().BoolVarP(&c.write, "write", "w", false, "replace the file instead of printing it")
	command.Flags().DurationVar(&c.options.Timeout, "timeout", 10*time.Second, "the `TIME` allowed for inference, and for each condition")
	return command
}

func (c *inferCommand) run(args []string) error {
	path := args[0]
	switch {
	case c.options.Timeout <= 0:
		return errBadTimeout
	case c.write && path == stdinArg:
		return errWriteToStdin
	}
	c.options.Z3 = c.z3
	verifier, err := hoare.NewVerifier(c.options)
	if err != nil {
		return err
	}
	defer verifier.Close()
	data, err := c.read(path)
	if err != nil {
		return err
	}
	program, err := progfile.Parse(displayed(path), data)
	if err != nil {
		return err
	}
	text, verdicts, err := verifier.Infer(c.ctx, program)
	if err != nil {
		return report.InFile(displayed(path), err)
	}
	c.warn(program.Warnings)
	c.warn(verdicts.Diagnostics)
	if c.write && text != program.Source.Text {
		if err := progfile.Rewrite(path, data, text); err != nil {
			return fileError(path, "cannot write it", err)
		}
	}
	c.conclude(report.StatusOf(verdicts.Verdict))
	if c.json {
		c.body = report.Inferred{Verification: report.NewVerification([]*hoare.Report{verdicts}, false, false), Source: text}
		return nil
	}
	if !c.write {
		c.out.Source(text)
	}
	c.flush()
	c.err.Verified(program, verdicts, report.VerifyOptions{})
	c.flush()
	return nil
}
