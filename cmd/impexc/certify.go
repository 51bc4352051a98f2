package main

import (
	"errors"
	"io/fs"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

type certifyCommand struct {
	*session
	options hoare.Options
	project hoare.CertifyOptions
}

func newCertifyCommand(s *session) *cobra.Command {
	c := &certifyCommand{session: s}
	command := &cobra.Command{
		Use:   "certify FILE -o DIR",
		Short: "Prove a program, and have Coq check the proof",
		Long: `Verify a file, write the proofs as a Coq project in DIR, and have Coq check them.
DIR/Statement.v has the program and the claims. What an earlier run left in DIR
is reused, and no other file is ever overwritten.

The exit status is 0 if Coq accepted every item, 1 if something is refuted, 2 for
an error, 3 if something is uncertified or unchecked, and 4 if Z3 or Coq is missing.`,
		Example: `  impexc certify --total examples/rank2.imp -o certificate
  impexc certify --only inverse examples/rank2.imp -o certificate`,
		Args:              needsFile(false),
		ValidArgsFunction: completeFile,
		Run:               s.action(c.run),
	}
	flags := command.Flags()
	flags.StringVarP(&c.project.Dir, "output", "o", "", "write the Coq project in `DIR`")
	flags.BoolVar(&c.project.NoCheck, "no-check", false, "write the project, and do not run Coq")
	flags.BoolVar(&c.options.Total, "total", false, "also demand that every loop and recursion ends")
	flags.DurationVar(&c.options.Timeout, "timeout", 10*time.Second, "the `TIME` allowed to the prover for each condition")
	flags.IntVar(&c.options.Jobs, "jobs", 0, "run at most `N` solvers or Coq compilers at once (default one for each processor)")
	flags.StringVar(&c.options.Only, "only", "", "certify only the item `NAME`")
	flags.BoolVar(&c.options.NoInfer, "no-infer", false, "use only the invariants and measures that are written")
	return command
}

func (c *certifyCommand) run(args []string) error {
	switch {
	case c.project.Dir == "":
		return report.Usagef("certify needs a folder for the Coq project, as in -o certificate")
	case c.options.Timeout <= 0:
		return errBadTimeout
	case c.options.Jobs < 0:
		return errBadJobs
	}
	program, err := c.load(args[0])
	if err != nil {
		return err
	}
	certificate, err := c.certify(program)
	if certificate != nil && c.ctx.Err() == nil {
		c.warnOfProof(program, certificate.Report)
		c.conclude(report.StatusOf(report.VerdictOn(certificate)))
		if c.json {
			c.body = report.NewCertification(certificate, c.project.Dir, err != nil)
		} else {
			c.out.Certified(program, certificate, c.project.Dir)
			c.flush()
		}
	}
	return err
}

func (c *certifyCommand) certify(program *lang.Program) (*hoare.Certificate, error) {
	c.options.Z3 = c.z3
	verifier, err := hoare.NewVerifier(c.options)
	if err != nil {
		return nil, err
	}
	defer verifier.Close()
	var activity atomic.Value
	activity.Store("verifying")
	c.project.Progress = func(now string) { activity.Store(now) }
	certificate, err := withChangingProgress(func() string { return activity.Load().(string) }, func() (*hoare.Certificate, error) {
		return verifier.Certify(c.ctx, program, c.project)
	})
	if errors.Is(err, hoare.ErrNoSuchItem) {
		err = noSuchItem(c.options.Only)
	} else if failure, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one is about the solver
		err = fileError(failure.Path, "cannot write the certificate", err)
	}
	return certificate, err
}
