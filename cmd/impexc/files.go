package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/impexc/impexc/cmd/impexc/internal/progfile"
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/lang"
)

const (
	extension = ".imp"
	stdinArg  = "-"
)

// load reads and checks a program, and reports its warnings.
func (s *session) load(path string) (*lang.Program, error) {
	program, err := s.parse(path)
	if err == nil {
		s.warn(program.Warnings)
	}
	return program, err
}

// parse reports nothing, so goroutines may call it.
func (s *session) parse(path string) (*lang.Program, error) {
	data, err := s.read(path)
	if err != nil {
		return nil, err
	}
	return progfile.Parse(displayed(path), data)
}

// displayed returns the name that messages use for a file argument.
func displayed(path string) string {
	if path == stdinArg {
		return report.StdinPath
	}
	return path
}

// read returns the bytes of a file argument, and stops once they are too many to decode.
func (s *session) read(path string) ([]byte, error) {
	source := s.stdin
	if path != stdinArg {
		file, err := os.Open(path)
		if err != nil {
			return nil, fileError(path, "cannot read it", err)
		}
		defer file.Close() //nolint:errcheck // it is only read
		source = file
	}
	data, err := lang.ReadAll(source)
	if err != nil {
		return nil, fileError(displayed(path), "cannot read it", err)
	}
	return data, nil
}

func fileError(path, what string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return &report.Error{Status: report.BadInput, Code: "io", Path: path, Err: fmt.Errorf("%s: %w", what, err)}
}

// programs returns the files that arguments name, each once and in a fixed
// order. It reports the folders that it cannot search, and counts them.
func (s *session) programs(args []string) (paths []string, failures int) {
	seen := map[string]bool{}
	for _, arg := range args {
		found, errs := []string{arg}, []error(nil)
		if info, err := os.Stat(arg); arg != stdinArg && err == nil && info.IsDir() {
			found, errs = search(arg)
		}
		for _, err := range errs {
			s.fail(err)
			failures++
		}
		for _, path := range found {
			if key := filepath.Clean(path); !seen[key] {
				paths, seen[key] = append(paths, path), true
			}
		}
	}
	return paths, failures
}

// search returns the programs under a folder. It passes over hidden names,
// which editors and version control use for their own copies.
func search(folder string) (paths []string, errs []error) {
	root := folder + string(filepath.Separator) // so that a link to a folder is followed
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		hidden := path != root && strings.HasPrefix(filepath.Base(path), ".")
		switch {
		case err != nil:
			errs = append(errs, fileError(filepath.Clean(path), "cannot read it", err))
		case hidden && entry.IsDir():
			return filepath.SkipDir
		case !hidden && entry.Type()&^fs.ModeSymlink == 0 && strings.EqualFold(filepath.Ext(path), extension):
			paths = append(paths, path)
		}
		return nil
	})
	if len(paths)+len(errs) == 0 {
		errs = append(errs, fileError(folder, "nothing to do", errors.New("this folder has no "+extension+" file")))
	}
	return paths, errs
}
