package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/impexc/impexc/lang"
)

// addShellSupport adds the commands help and completion, each with an example,
// and says how the value of each flag is completed. The root's output must
// already be set.
func (s *session) addShellSupport(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Example = "  impexc help verify"
		case "completion":
			command.Example = "  source <(impexc completion bash)"
			for _, shell := range command.Commands() {
				shell.Example = "  impexc completion " + shell.Name() + " > impexc." + strings.Replace(shell.Name(), "powershell", "ps1", 1)
			}
		case "run", "compare":
			command.ValidArgsFunction = s.completeFileThenInputs
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if _, has := command.GetFlagCompletionFunc(flag.Name); !has && flag.NoOptDefVal == "" {
				cobra.CheckErr(command.RegisterFlagCompletionFunc(flag.Name, s.flagCompletion(flag.Name)))
			}
		})
	}
}

func (s *session) flagCompletion(name string) cobra.CompletionFunc {
	switch name {
	case "only":
		return s.completeNames(itemNames)
	case "proc":
		return s.completeNames(routineNames)
	case "inputs":
		return cobra.FixedCompletions([]string{"json"}, cobra.ShellCompDirectiveFilterFileExt)
	case "smt", "output":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case "sarif", "z3":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	}
	return cobra.NoFileCompletions
}

// completeNames offers names from the programs on the command line so far, or
// if there is none yet, from those in the current folder.
func (s *session) completeNames(namesIn func(*lang.Program) []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 {
			args, _ = filepath.Glob("*" + extension)
		}
		var names []string
		for _, program := range s.quietPrograms(args) {
			names = append(names, namesIn(program)...)
		}
		slices.Sort(names)
		return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
	}
}

// quietPrograms passes over whatever cannot be read without waiting, or has errors.
func (s *session) quietPrograms(args []string) (programs []*lang.Program) {
	for _, arg := range args {
		paths, _ := search(arg)
		if len(paths) == 0 && arg != stdinArg {
			paths = []string{arg}
		}
		for _, path := range paths {
			if program, err := s.parse(path); err == nil {
				programs = append(programs, program)
			}
		}
	}
	return programs
}

func routineNames(program *lang.Program) (names []string) {
	for _, f := range program.Functions {
		names = append(names, f.Name)
	}
	for _, p := range program.Procs {
		names = append(names, p.Name)
	}
	return names
}

func itemNames(program *lang.Program) []string {
	names := slices.DeleteFunc(routineNames(program), func(name string) bool { // verified at each call instead
		return slices.ContainsFunc(program.Procs, func(p *lang.Proc) bool { return p.Name == name && p.Transparent() && p.Called })
	})
	for _, e := range program.Equivs {
		names = append(names, e.Name)
	}
	for _, t := range program.Theorems {
		names = append(names, t.Name)
	}
	if main := program.Main; main.End > main.Start {
		names = append(names, main.Name)
	}
	return names
}

// completeFileThenInputs offers a program, and then name= for each of its
// inputs that is not yet given.
func (s *session) completeFileThenInputs(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return completePaths(command, args, typed)
	}
	var offers []string
	started, _ := command.Flags().GetString("proc")
	for _, program := range s.quietPrograms(args[:1]) {
		for _, input := range inputsOf(program, started) {
			offer := input.Name + "="
			if !slices.ContainsFunc(args[1:], func(arg string) bool { return strings.HasPrefix(arg, offer) }) {
				offers = append(offers, offer)
			}
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}

func inputsOf(program *lang.Program, routine string) []*lang.Var {
	for _, f := range program.Functions {
		if f.Name == routine {
			return f.Params
		}
	}
	for _, p := range program.Procs {
		if p.Name == routine {
			return p.Inputs
		}
	}
	return program.Main.Inputs
}
