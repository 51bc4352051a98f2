// Package coqc runs Coq's compiler on the files of a certificate, and knows in
// which order. It keeps nothing: its callers decide what may be reused.
package coqc

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// ErrMissing means that there is no coqc to run.
var ErrMissing = errors.New("cannot find Coq")

const howToInstall = "Install Coq 8.16: `sudo apt-get install coq` on Debian 12, or `opam install coq.8.16.1`."

// A Compiler is an installed coqc.
type Compiler struct {
	path string
	// Version is what `coqc --print-version` says: that of Coq, and of its OCaml.
	Version string
}

// Find returns the coqc on the PATH.
func Find(ctx context.Context) (*Compiler, error) {
	path, err := exec.LookPath("coqc")
	if err != nil {
		return nil, fmt.Errorf("%w: there is no coqc on the PATH\n%s", ErrMissing, howToInstall)
	}
	version, err := exec.CommandContext(ctx, path, "--print-version").Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s does not run (%v)\n%s", ErrMissing, path, err, howToInstall) //nolint:errorlint // it is no fault of a file of ours
	}
	return &Compiler{path, strings.TrimSpace(string(version))}, nil
}

// Compile compiles u in the project at dir, and returns all that Coq printed.
// Cancelling ctx kills the compiler.
func (c *Compiler) Compile(ctx context.Context, dir string, u *Unit) (output string, err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return "", err
	}
	// Coq loads files from its working directory, and lia leaves a cache there.
	scratch, err := os.MkdirTemp("", "impexc-coqc-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	cmd := exec.CommandContext(ctx, c.path, "-q", "-noglob",
		"-Q", filepath.Join(dir, LibraryFolder), LibraryRoot, "-Q", dir, CertificateRoot, filepath.Join(dir, u.Path))
	cmd.Dir, cmd.WaitDelay = scratch, time.Second
	printed, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		err = ctx.Err()
	}
	return string(printed), err
}
