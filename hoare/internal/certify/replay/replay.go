// Package replay proves the conditions of a telescope in Coq, by writing out
// what the prover finds.
//
// The prover works on simplified formulas, and says which lemmas it told the
// solver. Package ground refutes what is left, and says which of them it needs.
// Each of those is an instance of one in coq/Lemmas*.v, simplified. Nothing here
// is trusted: a mistake makes Coq reject the text.
package replay

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/search/prover"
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

func (e *Failure) Error() string { return e.Reason }

// A Proof is one of a whole telescope.
type Proof struct {
	telescope gallina.Telescope
	paths     []*path
	arguments []argument // nil where the goal follows on sight
	size      int
}

// An argument proves that a simplified goal is true, given how to prove a hypothesis.
type argument interface {
	prove(w *writer, hypothesis func(*f.Term) string) string
}

// Size is a rough measure of Coq's work: the length of the text.
func (p *Proof) Size() int { return p.size }

// Prove decides the conditions, Jobs at a time. An error is the *Failure of the
// first that has no proof, or the context's or the solver's.
func (p *Prover) Prove(ctx context.Context, t gallina.Telescope) (*Proof, error) {
	known := paths{}
	proof := &Proof{
		telescope: t, arguments: make([]argument, len(t.Conditions)),
		paths: lists.Map(t.Conditions, func(c gallina.Condition) *path { return known.of(c.Context) }),
	}
	s, errs := &search{Prover: p}, make([]error, len(t.Conditions))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range max(1, p.Jobs) {
		workers.Go(func() {
			for i := int(next.Add(1) - 1); i < len(errs); i = int(next.Add(1) - 1) {
				if errs[i] = s.decide(ctx, proof, i); errs[i] != nil {
					next.Add(int64(len(errs))) // no later one need be tried
				}
			}
		})
	}
	workers.Wait()
	if err := cmp.Or(ctx.Err(), cmp.Or(errs...)); err != nil {
		return nil, err
	}
	// Whatever cannot be written shows now, so that Add cannot fail.
	trial := NewFile(p.Functions)
	if failure := trial.add("trial", proof); failure != nil {
		return nil, failure
	}
	proof.size = len(trial.Text(""))
	return proof, nil
}

func (s *search) decide(ctx context.Context, proof *Proof, i int) error {
	path, goal := proof.paths[i], proof.telescope.Conditions[i].Goal.Simplified
	if goal == f.True || path.place(goal) != nil || path.place(f.False) != nil {
		return nil
	}
	problem := path.facts.Imply(goal)
	if needsIntervals(problem) {
		proof.arguments[i] = intervals{problem}
		return nil
	}
	r, reason, err := s.refute(ctx, problem, true)
	if r != nil || err != nil {
		proof.arguments[i] = r
		return err
	}
	if reason == "" || reason == outOfTime {
		result, err := prover.Decide(ctx, s.Solver, problem, prover.Options{Timeout: s.Timeout, Seed: s.Seed})
		if err != nil {
			return err
		}
		if result.Status == prover.Valid && result.Method == "Z3" {
			reason = "only Z3's last stage proved it"
		}
		reason = cmp.Or(reason, "the prover did not prove it in the form that Coq gives it")
	}
	return &Failure{i, reason}
}
