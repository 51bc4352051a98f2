package main

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

type verifyCommand struct {
	*session
	options hoare.Options
	explain bool
	latex   bool

	kept    map[string]*verification // under --watch: the files not saved since they were reported
	reports []*hoare.Report
	skipped int // files and folders with errors
}

func newVerifyCommand(s *session) *cobra.Command {
	c := &verifyCommand{session: s}
	command := &cobra.Command{
		Use:   "verify PATH...",
		Short: "Prove programs against their annotations, or find a failing run",
		Long: `Prove every item of the files against its annotations, or find a run that breaks
them. A folder stands for all the .imp files under it.

The exit status is 0 if all is proved, 1 if something is refuted, 2 for an error,
3 if something is unproved, and 4 if Z3 is missing.`,
		Example: `  impexc verify --total examples/rank2.imp
  echo '{ x > 0 } y := x - 1 { y > 0 }' | impexc verify -`,
		Args:              needsFile(true),
		ValidArgsFunction: completePaths,
		Run:               s.action(c.run),
	}
	flags := command.Flags()
	flags.BoolVar(&c.options.Total, "total", false, "also demand that every loop and recursion ends")
	flags.DurationVar(&c.options.Timeout, "timeout", 10*time.Second, "the `TIME` allowed for each condition")
	flags.IntVar(&c.options.Jobs, "jobs", 0, "run at most `N` solvers at once (default one for each processor)")
	flags.StringVar(&c.options.Only, "only", "", "verify only the item `NAME`")
	flags.BoolVar(&c.options.NoInfer, "no-infer", false, "use only the invariants and measures that are written")
	flags.BoolVar(&c.explain, "explain", false, "list every condition, with how it was proved, and each theorem's derivation")
	flags.BoolVar(&c.latex, "latex", false, "write the theorems' derivations as a LaTeX document, and the report to standard error")
	flags.BoolVar(&c.options.Remember, "watch", false, "verify again after each save, deciding only the conditions that changed")
	s.addSARIF(command)
	return command
}

// A verification is the work on one file. Its results may be read once done is closed.
type verification struct {
	path    string
	done    chan struct{}
	program *lang.Program
	report  *hoare.Report
	err     error
}

func (c *verifyCommand) run(args []string) error {
	switch {
	case c.options.Timeout <= 0:
		return errBadTimeout
	case c.options.Jobs < 0:
		return errBadJobs
	case c.options.Remember:
		if err := c.checkWatchable(args); err != nil {
			return err
		}
	}
	c.options.Z3 = c.z3
	verifier, err := hoare.NewVerifier(c.options)
	if err != nil {
		return err
	}
	defer verifier.Close()
	if c.options.Remember {
		c.watch(verifier, args)
		return nil
	}
	return c.verifyAll(verifier, args)
}

func (c *verifyCommand) verifyAll(verifier *hoare.Verifier, args []string) (err error) {
	var paths []string
	paths, c.skipped = c.programs(args)
	several := len(paths) > 1 || !slices.Equal(paths, args)
	started := time.Now()
	for i, v := range c.start(verifier, paths) {
		activity := "verifying"
		if len(paths) > 1 {
			activity = fmt.Sprintf("verifying file %d of %d", i+1, len(paths))
		}
		if await(v.done, func() string { return activity }, started); c.ctx.Err() != nil {
			err = c.ctx.Err()
			break
		}
		c.present(v, several)
	}
	if err == nil && len(c.reports)+c.skipped == 0 {
		err = noSuchItem(c.options.Only)
	}
	if c.json {
		c.body = report.NewVerification(c.reports, c.skipped > 0 || err != nil, c.explain || c.latex)
		return err
	}
	if (len(paths) > 1 || len(paths) == 1 && several && c.kept != nil) && err == nil {
		c.verdicts().Totals(c.reports, c.skipped)
	}
	if c.latex && err == nil {
		c.out.Derivations(c.reports)
	}
	return err
}

// verdicts is where the report goes, so that a document has its stream to itself.
func (c *verifyCommand) verdicts() *report.Printer {
	if c.latex {
		return c.err
	}
	return c.out
}

// start verifies files in the background, the earlier ones first.
func (c *verifyCommand) start(verifier *hoare.Verifier, paths []string) []*verification {
	all := make([]*verification, len(paths))
	var pending []*verification
	for i, path := range paths {
		if all[i] = c.kept[path]; all[i] == nil {
			all[i] = &verification{path: path, done: make(chan struct{})}
			pending = append(pending, all[i])
		}
	}
	var group errgroup.Group
	group.SetLimit(cmp.Or(c.options.Jobs, runtime.GOMAXPROCS(0)))
	go func() {
		for _, v := range pending {
			group.Go(func() error {
				defer close(v.done)
				v.err = guarded(func() error { return c.verify(verifier, v) })
				return nil
			})
		}
	}()
	return all
}

func (c *verifyCommand) verify(verifier *hoare.Verifier, v *verification) (err error) {
	if err := c.ctx.Err(); err != nil {
		return err
	}
	if v.program, err = c.parse(v.path); err == nil {
		v.report, err = verifier.Verify(c.ctx, v.program)
	}
	return err
}

// warnOfProof reports the warnings of a proof, but for those that the program had when it was read.
func (s *session) warnOfProof(program *lang.Program, r *hoare.Report) {
	s.warn(slices.DeleteFunc(slices.Clone(r.Diagnostics), func(d lang.Diagnostic) bool { return slices.Contains(program.Warnings, d) }))
}

func (c *verifyCommand) present(v *verification, several bool) {
	switch {
	case errors.Is(v.err, hoare.ErrNoSuchItem):
		return
	case c.kept[v.path] != nil && !c.json:
		c.reports = append(c.reports, v.report)
		return
	case c.kept != nil && v.err == nil:
		c.kept[v.path] = v
	}
	if v.program != nil {
		c.warn(v.program.Warnings)
	}
	if v.err != nil {
		c.skipped++
		c.fail(report.InFile(displayed(v.path), v.err))
		return
	}
	c.warnOfProof(v.program, v.report)
	c.reports = append(c.reports, v.report)
	c.sarif.AddVerdicts(v.program, v.report)
	c.conclude(report.StatusOf(v.report.Verdict))
	if !c.json {
		c.verdicts().Verified(v.program, v.report, report.VerifyOptions{Heading: several, Explain: c.explain, LaTeX: c.latex})
		c.flush()
	}
}
