package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

var termFormats = []string{string(semantics.Text), string(semantics.ASCII), string(semantics.LaTeX), string(semantics.DOT)}

type termCommand struct {
	*session
	format string
}

func newTermCommand(s *session) *cobra.Command {
	c := &termCommand{session: s}
	command := &cobra.Command{
		Use:   "term FILE",
		Short: "Show the decorated terms that a program means",
		Long: `Show the term of each routine, a line a command, with its type and decoration.
Theorems follow, each with the type that is inferred for it.

In a decoration (s,e), s is 0 for a term that ignores the state, 1 if it reads it
and 2 if it writes it; e is 0 if it never throws, 1 if it may and 2 if it catches.`,
		Example: `  impexc term examples/rank2.imp
  impexc term --format dot examples/rank2.imp | dot -Tsvg > rank2.svg`,
		Args:              needsFile(false),
		ValidArgsFunction: completeFile,
		Run:               s.action(c.run),
	}
	command.Flags().StringVar(&c.format, "format", string(semantics.Text), "the `NOTATION`: "+strings.Join(termFormats, ", "))
	cobra.CheckErr(command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(termFormats, cobra.ShellCompDirectiveNoFileComp)))
	return command
}

func (c *termCommand) run(args []string) error {
	if !slices.Contains(termFormats, c.format) {
		return report.Usagef("--format is one of %s, not %q", strings.Join(termFormats, ", "), c.format)
	}
	program, err := c.load(args[0])
	if err != nil {
		return err
	}
	if commandsIn(program) > maxListedCommands {
		return &report.Error{
			Status: report.BadInput, Code: "limit", Path: program.Source.Path,
			Err: fmt.Errorf("term lists at most %d commands; split the program into smaller files", maxListedCommands),
		}
	}
	translated := semantics.Translate(program)
	var text strings.Builder
	if err := semantics.Write(&text, translated, semantics.Format(c.format)); err != nil {
		return err
	}
	if c.json {
		c.body = report.NewTerms(translated, c.format, text.String())
	} else {
		c.out.Linef("%s", strings.TrimSuffix(text.String(), "\n"))
	}
	return nil
}

// maxListedCommands is about as many as fit in the limit on memory.
const maxListedCommands = 200_000

func commandsIn(program *lang.Program) (count int) {
	for _, decl := range append([]lang.Decl{program.Main}, program.Decls...) {
		lang.Inspect(decl, func(n lang.Node) bool {
			if _, isCommand := n.(lang.Cmd); isCommand {
				count++
			}
			return true
		})
	}
	return count
}
