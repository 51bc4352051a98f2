// Package project writes a certificate into a folder, as a Coq project that
// builds alone, and has Coq check it.
//
// It never changes or removes a file that it did not write, and a manifest in the
// folder tells which those are. Coq runs on a private copy of the project, so
// nothing else in the folder can sway it. A compiled file is reused only if the
// manifest shows that it was made from the same text and the same compiled files.
package project

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/coqc"
)

// The files that every certificate has.
const (
	StatementFile   = "Statement.v"
	assumptionsFile = "Assumptions.v"
	projectFile     = "_CoqProject"
)

// A Theorem is one that a certificate proves.
type Theorem struct {
	Claim string // the identifier of its proposition, in StatementFile
	File  string // where it is proved
	Name  string // its identifier there
}

// A Project is a certificate that has been written.
type Project struct {
	folder   *Folder
	files    map[string]string
	theorems []Theorem
}

// Write puts the given .v files in the folder, with the library, a file that prints
// the assumptions of the theorems, and a _CoqProject. It removes what is left of
// an earlier certificate. After a Conflict, nothing has been written.
func (f *Folder) Write(certificate map[string]string, theorems []Theorem) (*Project, error) {
	files := coqc.WithLibrary(certificate)
	files[assumptionsFile] = assumptions(theorems)
	files[projectFile] = fmt.Sprintf("-Q %s %s\n-Q . %[3]s\n-docroot %[3]s\n\n%s\n", coqc.LibraryFolder, coqc.LibraryRoot, coqc.CertificateRoot,
		strings.Join(slices.Sorted(maps.Keys(files)), "\n"))
	if err := f.replace(files); err != nil {
		return nil, err
	}
	return &Project{f, files, theorems}, nil
}

// Check returns nil only if Coq accepts each theorem as a proof of its claim, from
// the allowed axioms. If Coq does not, the error is a *Rejection. It runs so many
// jobs at once, and tells progress of each file that it starts to compile.
func (p *Project) Check(ctx context.Context, jobs int, progress func(activity string)) error {
	compiler, err := coqc.Find(ctx)
	if err != nil {
		return err
	}
	output, err := p.build(ctx, compiler, coqc.Order(p.files, assumptionsFile), jobs, progress)
	if err != nil {
		return err
	}
	return audit(output, p.theorems)
}

// A Rejection is Coq's refusal of a file, or an axiom that is not allowed.
type Rejection struct{ File, Output string }

func (r *Rejection) Error() string {
	return fmt.Sprintf("internal fault: Coq did not accept %s\n%s\nThis is a bug in impexc, not in your program", r.File, r.Output)
}
