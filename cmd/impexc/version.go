package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

func newVersionCommand(s *session) *cobra.Command {
	return &cobra.Command{
		Use:               "version",
		Short:             "Show the version of impexc",
		Example:           "  impexc version --json",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		Run: s.action(func([]string) error {
			if s.json {
				s.body = map[string]string{"release": release()}
			} else {
				s.out.Linef("impexc %s", release())
			}
			return nil
		}),
	}
}

// release returns the version that the Go toolchain took from the tag or commit.
func release() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
