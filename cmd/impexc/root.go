package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
)

// The errors of flags that several commands have.
var (
	errBadTimeout   = report.Usagef("--timeout must be positive, as in --timeout 30s")
	errBadJobs      = report.Usagef("--jobs cannot be negative")
	errWriteToStdin = report.Usagef("-w needs a file, not standard input")
)

func noSuchItem(name string) error { return report.Usagef("--only: there is no item named %q", name) }

func newRootCommand(s *session) *cobra.Command {
	root := &cobra.Command{
		Use:   "impexc",
		Short: "Run and verify programs with exceptions",
		Long: `impexc runs and verifies programs in IMP_EXC, a small imperative language with
exceptions. Proofs are in Hoare logic on decorated terms, and need Z3.`,
		Example: `  impexc run examples/rank2.imp a=2 b=1 c=1 d=2 m=35
  impexc verify examples/rank2.imp`,
		Version:       release(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("impexc {{.Version}}\n")
	root.PersistentFlags().BoolVar(&s.json, "json", s.json, "write one JSON object to standard output, also on errors")
	root.PersistentFlags().StringVar(&s.z3, "z3", "", "the `PATH` of Z3 (default $IMPEXC_Z3, else z3 on $PATH)")
	root.AddCommand(
		newRunCommand(s),
		newTermCommand(s),
		newVCCommand(s),
		newVerifyCommand(s),
		newCertifyCommand(s),
		newCompareCommand(s),
		newInferCommand(s),
		newFmtCommand(s),
		newLSPCommand(s),
		newServeCommand(s),
		newVersionCommand(s),
	)
	return root
}

// execute runs a command line and returns the exit status.
func execute(ctx context.Context, args []string) int {
	s := newSession(ctx, asksForJSON(args))
	root := newRootCommand(s)
	root.SetArgs(args)
	var help strings.Builder
	if s.json {
		root.SetOut(&help)
	}
	s.addShellSupport(root)

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err != nil: // commands keep their own errors, so this one is cobra's
		s.fail(report.Usagef("%s\nSee '%s --help'.", strings.TrimSpace(err.Error()), command.CommandPath()))
	case help.Len() > 0:
		s.body = report.Text{Text: help.String()}
	}
	if s.body == nil && s.status != report.Success {
		s.body = report.ErrorBody(command.Name())
	}
	s.finish()
	if stopped, ok := errors.AsType[interruption](context.Cause(ctx)); ok {
		return stopped.status()
	}
	return int(s.status)
}

// asksForJSON looks for --json by hand, since cobra stops at the first wrong flag.
func asksForJSON(args []string) bool {
	if len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		return false
	}
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	asked := false
	for _, arg := range args {
		if name, setting, hasSetting := strings.Cut(arg, "="); name == "--json" {
			on, err := strconv.ParseBool(setting)
			asked = !hasSetting || on || err != nil
		}
	}
	return asked
}

// needsFile accepts a file, and further arguments if more is set.
func needsFile(more bool) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) == 0:
			return fmt.Errorf("%s needs a file, or - for standard input", command.Name())
		case len(args) > 1 && !more:
			return fmt.Errorf("%s takes one file, so %q is one too many", command.Name(), args[1])
		}
		return nil
	}
}

// completePaths offers programs and folders for every argument.
func completePaths(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{strings.TrimPrefix(extension, ".")}, cobra.ShellCompDirectiveFilterFileExt
}

// completeFile offers them for the first argument only.
func completeFile(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return completePaths(command, args, typed)
}
