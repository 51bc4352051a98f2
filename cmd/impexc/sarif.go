package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
)

// addSARIF gives a command the flag --sarif. The log is written however the
// command ends, so that CI never reads that of an earlier run.
func (s *session) addSARIF(command *cobra.Command) {
	path := command.Flags().String("sarif", "", "also write the findings to `FILE` as SARIF 2.1.0; - is standard output")
	run := command.Run
	command.Run = func(command *cobra.Command, args []string) {
		if !command.Flags().Changed("sarif") {
			run(command, args)
			return
		}
		file, err := s.createLog(*path, command)
		if err != nil {
			s.fail(err)
			return
		}
		s.sarif = report.NewSARIF(release())
		run(command, args)
		s.flush()
		if err = s.sarif.Write(file, s.status); file != os.Stdout {
			err = errors.Join(err, file.Close())
		}
		if err != nil {
			s.fail(fileError(*path, "cannot write it", err))
		}
	}
}

func (s *session) createLog(path string, command *cobra.Command) (*os.File, error) {
	switch {
	case path == "" || strings.EqualFold(filepath.Ext(path), extension): // a program would be lost
		return nil, report.Usagef("--sarif needs the name of a file to write, as in --sarif results.sarif, and not %q", path)
	case command.Flags().Changed("watch"):
		return nil, report.Usagef("--sarif writes the log of one run, so it cannot go with --watch")
	case path == stdinArg && (s.json || command.Flags().Changed("latex")):
		return nil, report.Usagef("--sarif - needs standard output to itself; name a file instead")
	case path == stdinArg:
		s.out = s.err
		return os.Stdout, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fileError(path, "cannot write it", err)
	}
	return file, nil
}
