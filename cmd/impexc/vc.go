package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

type vcCommand struct {
	*session
	folder     string
	derivation bool
	options    hoare.Options
}

func newVCCommand(s *session) *cobra.Command {
	c := &vcCommand{session: s}
	command := &cobra.Command{
		Use:   "vc FILE",
		Short: "Show the decorated verification conditions",
		Long: `Show the conditions that the Hoare rules leave, with the invariants and measures
that verify infers. Without Z3 none is inferred, and a warning names each one missing.

A condition "h1–h3 ⊢ G" says that G follows from the hypotheses h1, h2 and h3.
The values that a variable x takes in turn are x, x₁, x₂ and so on.`,
		Example: `  impexc vc --derivation examples/rank2.imp
  impexc vc --smt conditions examples/rank2.imp`,
		Args:              needsFile(false),
		ValidArgsFunction: completeFile,
		Run:               s.action(c.run),
	}
	command.Flags().StringVar(&c.folder, "smt", "", "also write each condition to `DIR`, as a script for which Z3's unsat means valid")
	command.Flags().BoolVar(&c.derivation, "derivation", false, "also show the Hoare proof")
	command.Flags().BoolVar(&c.options.Total, "total", false, "show the conditions of verify --total, where every loop and recursion must end")
	command.Flags().BoolVar(&c.options.NoInfer, "no-infer", false, "use only the invariants and measures that are written")
	command.Flags().DurationVar(&c.options.Timeout, "timeout", 10*time.Second, "the `TIME` allowed for inference, and for each condition that it tries")
	cobra.CheckErr(command.MarkFlagDirname("smt"))
	return command
}

func (c *vcCommand) run(args []string) error {
	if c.options.Timeout <= 0 {
		return errBadTimeout
	}
	program, err := c.load(args[0])
	if err != nil {
		return err
	}
	if c.folder != "" {
		if err := os.MkdirAll(c.folder, 0o777); err != nil {
			return fileError(c.folder, "cannot make this folder", err)
		}
	}
	proofs, err := c.proofs(program)
	if err != nil {
		return err
	}
	listings := report.NewListings(program.Source, proofs)
	for i, proof := range proofs {
		if err := c.writeScripts(proof, listings[i]); err != nil {
			return err
		}
	}
	for _, decl := range program.Decls {
		switch decl.(type) {
		case *lang.Equiv, *lang.Theorem:
			c.warn([]lang.Diagnostic{{
				Severity: lang.SeverityWarning, Code: "not-listed", Source: program.Source, Span: decl.Where(),
				Message: "an equiv or a theorem is not proved by the Hoare rules alone; verify --explain shows its proof",
			}})
		}
	}
	if c.json {
		c.body = report.Listings{Items: listings}
		return nil
	}
	for i, listing := range listings {
		if i > 0 {
			c.out.Linef("")
		}
		c.out.Listing(listing)
	}
	return nil
}

// proofs returns those that verify decides, and warns of what they lack.
func (c *vcCommand) proofs(program *lang.Program) (_ []*hoare.Proof, err error) {
	c.options.Z3 = c.z3
	list := func() (*hoare.Listing, error) {
		return hoare.List(c.ctx, program, hoare.ListOptions{Options: c.options, Derivation: c.derivation})
	}
	var listing *hoare.Listing
	if c.options.NoInfer {
		listing, err = list()
	} else {
		listing, err = withProgress("inferring", list)
	}
	if errors.Is(err, hoare.ErrTooLarge) {
		err = &report.Error{
			Status: report.BadInput, Code: "limit", Path: program.Source.Path,
			Err: fmt.Errorf("%w; give the procedures that it calls a contract", err),
		}
	}
	if err != nil {
		return nil, err
	}
	c.warn(listing.Diagnostics)
	return listing.Proofs, nil
}

// writeScripts writes a file for each condition if --smt asks for that, and
// notes its path in the listing.
func (c *vcCommand) writeScripts(proof *hoare.Proof, listing *report.Listing) error {
	if c.folder == "" {
		return nil
	}
	var notes strings.Builder
	for _, inferred := range listing.Inferred {
		for _, clause := range inferred.Clauses {
			fmt.Fprintf(&notes, "; inferred at line %d: %s\n", inferred.Line, clause)
		}
	}
	for i, condition := range proof.Conditions {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		entry := &listing.Conditions[i]
		entry.Script = filepath.Join(c.folder, fmt.Sprintf("%s-%.40s-%s.smt2", entry.Name, listing.Name, entry.Kind))
		script := fmt.Sprintf("; %s: %s at %s\n%s%s", entry.Name, entry.Kind, entry.Position, &notes, condition.Script())
		if err := os.WriteFile(entry.Script, []byte(script), 0o666); err != nil {
			return fileError(entry.Script, "cannot write it", err)
		}
	}
	return nil
}
