package replay

// This file gets a record from the prover, has its ground part refuted, and writes the result.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/ground"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/search/prover"
)

// A search is for the proof of one telescope. Goroutines may share it.
type search struct {
	*Prover
	framed sync.Map // by frameKey
}

// A refutation proves a goal: some facts and its negation contradict some claims.
type refutation struct {
	goal      *f.Term
	facts     []*f.Term // the hypotheses, and then the negation unless it is true
	claims    []claim
	originals map[*f.Term]*f.Term // the abbreviations that the names of a slice stand for
	ground    *ground.Refutation
}

// seeds is how many are tried, since another may lead the prover to other lemmas.
const seeds = 3

// groundTime is how many times the prover's timeout a ground refutation may take.
const groundTime = 4

// refute returns a proof of the problem, or else the reason if the prover did find one.
func (s *search) refute(ctx context.Context, problem evidence.Problem, frames bool) (r *refutation, reason string, err error) {
	for seed := s.Seed; seed < s.Seed+seeds; seed++ {
		limited, cancel := s.limit(ctx, 1)
		defer cancel()
		for record, err := range prover.Records(limited, s.Solver, problem, seed, frames) {
			if err == nil {
				r, err = s.follow(ctx, problem, record)
			}
			switch {
			case err == nil:
				return r, "", nil
			case ctx.Err() != nil:
				return nil, "", ctx.Err()
			case errors.Is(err, ground.ErrGaveUp):
				reason = "its case analysis could not be written out (" + err.Error() + ")"
			case limited.Err() == nil:
				return nil, "", err
			default:
				reason = cmp.Or(reason, outOfTime)
			}
		}
	}
	return nil, reason, nil
}

const outOfTime = "the search for a proof that Coq can follow ran out of time"

func (s *search) limit(ctx context.Context, factor int) (context.Context, context.CancelFunc) {
	if s.Timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, s.Timeout*time.Duration(factor))
}

// follow turns a record into a refutation.
func (s *search) follow(outer context.Context, problem evidence.Problem, record prover.Record) (r *refutation, err error) {
	r = &refutation{goal: problem.Goal(), originals: map[*f.Term]*f.Term{}}
	facts := record.Solved.Negation()
	if r.facts = slices.Clip(facts); record.Sliced {
		r.facts = evidence.NewFacts(record.Kept...).Imply(r.goal).Negation()
		if !slices.EqualFunc(facts, r.facts, r.standsFor) {
			return nil, fmt.Errorf("%w: a slice is not like its problem", ground.ErrGaveUp)
		}
	}
	known := map[*f.Term]bool{f.True: true}
	for _, l := range record.Lemmas {
		claims, err := s.claims(outer, l)
		if err != nil {
			return nil, err
		}
		for _, c := range claims {
			if !known[c.value] {
				known[c.value], r.claims, facts = true, append(r.claims, c), append(facts, c.value)
			}
		}
	}
	ctx, cancel := s.limit(outer, groundTime)
	defer cancel()
	if r.ground, err = ground.Refute(ctx, s.Solver, facts); err != nil && ctx.Err() != nil {
		err = fmt.Errorf("%w: out of time", ground.ErrGaveUp)
	}
	return r, err
}

func (s *search) claims(ctx context.Context, l lemma.Lemma) ([]claim, error) {
	origin := l.Origin()
	if origin.Maker == "Frame" {
		return s.frames(ctx, origin.Args)
	}
	return kinds[origin.Maker](origin.Args), nil
}

// standsFor reports whether a term of a slice is the original but for its names, and notes those.
func (r *refutation) standsFor(t, original *f.Term) bool {
	if t == original || r.originals[t] == original {
		return true
	}
	if original.Op == f.OpNamed {
		r.originals[t] = original
		return t.Op != f.OpNamed || r.standsFor(t.Args[0], original.Args[0])
	}
	return t.Op == original.Op && len(t.Args) > 0 && slices.EqualFunc(t.Args, original.Args, r.standsFor)
}

func (r *refutation) prove(w *writer, hypothesis func(*f.Term) string) string {
	maps.Copy(w.originals, r.originals)
	for t, original := range r.originals {
		w.Alias(t, original)
	}
	outer := w.unknowns
	w.unknowns = nil
	defer func() { w.unknowns = outer }()

	var facts lets
	denial, denied := not(plain(r.goal)), w.Fresh("H")
	proofs, witnessed := map[int]string{}, map[int]string{}
	for _, i := range r.ground.Used() {
		var proof string
		switch {
		case i >= len(r.facts):
			c := r.claims[i-len(r.facts)]
			if w.note(c.value); c.witness == nil {
				proof = w.forth(c.term, c.prove(w))
			} else {
				w.note(c.witness)
				witnessed[i-len(r.facts)] = w.Fresh("H")
				proof = w.forth(c.term, witnessed[i-len(r.facts)])
			}
		case r.facts[i] == denial.value:
			proof = w.forth(denial, denied)
		default:
			proof = hypothesis(r.facts[i])
		}
		proofs[i] = w.let(&facts, proof)
	}
	proof := r.ground.Proof(w.file.ground, w.Printer, func(i int) string { return proofs[i] }, w.definition)
	return use("by_refutation", w.formula(r.goal), lambda(w.witnesses(r.claims, witnessed, w.under(facts, proof)), denied))
}

// witnesses binds those that a proof of False mentions, and names what is known
// of them. A later one may depend on an earlier one.
func (w *writer) witnesses(claims []claim, hypotheses map[int]string, proof string) string {
	bound := map[*f.Term]bool{}
	for i, c := range slices.Backward(claims) {
		if hypotheses[i] != "" {
			bound[c.witness] = true
			proof = gallina.Call(c.prove(w), lambda(proof, w.binder(c.witness), hypotheses[i]))
		}
	}
	for _, t := range w.unknowns {
		if !bound[t] { // nothing is said of it, so any value will do
			proof = gallina.Call(lambda(proof, w.binder(t)), w.Formula(f.Default(t.Sort)))
		}
	}
	return proof
}
