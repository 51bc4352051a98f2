package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/internal/report"
	"github.com/impexc/impexc/internal/smt"
	"github.com/impexc/impexc/internal/vcgen"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

type vcCommand struct {
	*session
	folder     string
	derivation bool
}

func newVCCommand(s *session) *cobra.Command {
	c := &vcCommand{session: s}
	command := &cobra.Command{
		Use:   "vc FILE",
		Short: "Show the decorated verification conditions",
		Long: `Show the conditions that the Hoare rules leave, without deciding them.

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
	cobra.CheckErr(command.MarkFlagDirname("smt"))
	return command
}

func (c *vcCommand) run(args []string) error {
	program, err := c.load(args[0])
	if err != nil {
		return err
	}
	if c.folder != "" {
		if err := os.MkdirAll(c.folder, 0o777); err != nil {
			return fileError(c.folder, "cannot make this folder", err)
		}
	}
	theory := vcgen.NewTheory(semantics.Translate(program))
	listings, conditions := []*report.Listing{}, 0
	for _, routine := range theory.Items() {
		proof, err := theory.Prove(routine, vcgen.Options{})
		if err != nil {
			return &report.Error{
				Status: report.BadInput, Code: "limit", Path: program.Source.Path,
				Err: fmt.Errorf("cannot list the conditions of %s: %w; give the procedures that it calls a contract", routine.Name, err),
			}
		}
		listing := report.NewListing(program.Source, proof, conditions, c.derivation)
		if err := c.writeScripts(proof, listing); err != nil {
			return err
		}
		listings, conditions = append(listings, listing), conditions+len(proof.Conditions)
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

// writeScripts writes a file for each condition if --smt asks for that, and
// notes its path in the listing.
func (c *vcCommand) writeScripts(proof *vcgen.Proof, listing *report.Listing) error {
	if c.folder == "" {
		return nil
	}
	for i, condition := range proof.Conditions {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		entry := &listing.Conditions[i]
		entry.Script = filepath.Join(c.folder, fmt.Sprintf("%s-%.40s-%s.smt2", entry.Name, listing.Name, entry.Kind))
		script := fmt.Sprintf("; %s: %s at %s\n%s", entry.Name, entry.Kind, entry.Position, smt.Script(condition.Path.Formulas(), condition.Goal))
		if err := os.WriteFile(entry.Script, []byte(script), 0o666); err != nil {
			return fileError(entry.Script, "cannot write it", err)
		}
	}
	return nil
}
