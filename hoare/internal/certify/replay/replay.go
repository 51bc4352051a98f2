// Package replay proves the conditions of a telescope in Coq, by writing out
// what the prover finds.
package replay

import (
	"context"
	"strings"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
)

// A Prover looks for proofs that Coq can follow.
type Prover struct {
	Solver     *evidence.Solver
	Timeout    time.Duration // for one condition
	Jobs, Seed int
	Functions  []*gallina.Function // all of the program's
}

// A Failure says which condition has no proof that can be replayed, and why.
type Failure struct {
	Condition int
	Reason    string
}

func (f *Failure) Error() string { return f.Reason }

// A Proof is one of a whole telescope.
type Proof struct{}

// Prove decides the conditions. An error is a *Failure, or the context's or the solver's.
func (p *Prover) Prove(ctx context.Context, _ gallina.Telescope) (*Proof, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, &Failure{Reason: "its proof cannot be replayed"}
}

// Size is a rough measure of Coq's work.
func (p *Proof) Size() int { return 0 }

// A File is the text of some proofs.
type File struct{ body strings.Builder }

// NewFile returns an empty file about these functions.
func NewFile([]*gallina.Function) *File { return &File{} }

// Add appends a lemma whose statement is the telescope that p proves.
func (f *File) Add(name string, p *Proof) {}

// Write appends the caller's own text.
func (f *File) Write(vernacular string) { f.body.WriteString(vernacular) }

// Text returns the whole file.
func (f *File) Text(imports string) string { return imports + "\n" + f.body.String() }
