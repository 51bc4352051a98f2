// Api holds the module's exported API against the released one, by apidiff.
//
// apidiff knows a type of another package only by its path and name. It would
// reject a type that moves to an internal package and leaves an alias, and would
// not look inside one that is there already. So it is given an outline of each
// API: one package that declares everything that a client can reach.
//
// Usage:
//
//	api write MODULE_FOLDER                    print the outline
//	api check MODULE_FOLDER OUTLINE APIDIFF    fail if the module breaks the outline
package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "api:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	switch {
	case len(args) == 2 && args[0] == "write":
		text, err := outline(args[1])
		if err != nil {
			return err
		}
		_, err = os.Stdout.Write(text)
		return err
	case len(args) == 4 && args[0] == "check":
		released, err := os.ReadFile(args[2])
		if err != nil {
			return err
		}
		return check(args[1], released, args[3])
	}
	return errors.New("usage: api write MODULE_FOLDER, or api check MODULE_FOLDER OUTLINE APIDIFF")
}

var errIncompatible = errors.New("incompatible changes since the release")

// check returns errIncompatible, with the list, if the module in folder breaks the released outline.
func check(folder string, released []byte, apidiff string) error {
	current, err := outline(folder)
	if err != nil {
		return err
	}
	if apidiff, err = filepath.Abs(apidiff); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "impexc-api")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // it is a temporary folder
	err = writeModule(scratch, map[string]string{"released/api.go": string(released), "current/api.go": string(current)})
	if err != nil {
		return err
	}
	changes, err := output(scratch, apidiff, "-incompatible", "./released", "./current")
	if err == nil && len(changes) > 0 { // apidiff's own status is 0 whatever it finds
		return fmt.Errorf("%w:\n%s", errIncompatible, changes)
	}
	return err
}

// writeModule makes folder a module named m, with the given files.
func writeModule(folder string, files map[string]string) error {
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			return err
		}
	}
	_, err := output(folder, "go", "mod", "init", "m")
	return err
}

// output runs a command in folder, and returns what it prints.
func output(folder, name string, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	command := exec.Command(name, args...)
	command.Dir, command.Stderr = folder, &complaint
	text, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", command, err, &complaint)
	}
	return bytes.TrimSpace(text), nil
}
