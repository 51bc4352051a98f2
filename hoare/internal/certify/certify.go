// Package certify writes the Coq proofs of a program's routines.
//
// Routines are taken one cycle of recursion at a time, callees first. Package
// conditions works out what the Coq library will ask of each, and package replay
// proves that. Nothing here is trusted, nor is the verifier's word that a claim
// holds: a fault makes Coq reject the proof.
package certify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/conditions"
	"github.com/impexc/impexc/hoare/internal/certify/replay"
	"github.com/impexc/impexc/hoare/internal/certify/statement"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/lang"
)

// A Claim says that a *lang.Function has values, or that a *lang.Proc meets its contract.
type Claim struct {
	Decl  lang.Decl
	Total bool
	// Statement is the Coq identifier of the Proposition, and Theorem that of its proof.
	Statement, Theorem string
}

// Proposition returns the claim in Coq's words.
func (c Claim) Proposition(p *lang.Program) string {
	meaning := "partial"
	if _, isFunction := c.Decl.(*lang.Function); isFunction {
		meaning = "well_defined"
	} else if c.Total {
		meaning = "total"
	}
	return meaning + " the_program " + statement.String(nameOf(p, c.Decl))
}

// Options say how conditions are proved.
type Options struct {
	Solver     *evidence.Solver
	Timeout    time.Duration // for one condition
	Jobs, Seed int
	Progress   func(routine string) // may be nil
}

// A Failure says why a claim has no proof.
type Failure struct {
	At        lang.Span
	Reason    string
	DependsOn string // the routine in which that is, if it is another
}

func (f *Failure) Error() string { return f.Reason }

// Prove returns Coq files by name. Proofs.v has the theorem of each claim whose
// failure is nil; any other is a *Failure. The error is the context's or the solver's.
func Prove(ctx context.Context, p *lang.Program, claims []Claim, o Options) (files map[string]string, failures []error, err error) {
	w := &work{ctx: ctx, options: o, names: identifiers(p), cycles: map[goal]*cycle{}}
	if w.program, err = conditions.NewProgram(p, func(f *lang.Function) string { return w.names[f] }); err != nil {
		return nil, slices.Repeat([]error{&Failure{Reason: "a function of the file is too large for a certificate"}}, len(claims)), nil
	}
	w.prover = &replay.Prover{Solver: o.Solver, Timeout: o.Timeout, Jobs: o.Jobs, Seed: o.Seed}
	for _, f := range p.Functions {
		w.prover.Functions = append(w.prover.Functions, w.program.Functions[f])
		if f.Cycle != 0 {
			w.program.Functions[f].Unfolding = w.names[f] + "_unfolds"
		}
	}
	// What is shown to end serves the partial claims too, so it comes first.
	for _, total := range []bool{true, false} {
		for _, claim := range claims {
			if claim.Total == total {
				w.settle(claim.Decl, total)
			}
		}
	}
	if w.err != nil {
		return nil, nil, w.err
	}
	var proved []Claim
	failures = make([]error, len(claims))
	for i, claim := range claims {
		if c := w.settle(claim.Decl, claim.Total); c.failure == nil {
			proved = append(proved, claim)
		} else {
			failures[i] = w.blame(claim.Decl, c)
		}
	}
	return w.files(proved), failures, nil
}

type work struct {
	ctx     context.Context
	options Options
	program *conditions.Program
	prover  *replay.Prover
	names   map[lang.Decl]string
	cycles  map[goal]*cycle
	proved  []*cycle // callees first
	err     error
}

type goal struct {
	decl  lang.Decl
	total bool
}

// A cycle is some functions or some procedures that are proved together.
type cycle struct {
	members   []lang.Decl
	total     bool
	basis     conditions.Basis
	contracts []*conditions.Contract // if they are procedures
	variables conditions.Footprint
	proofs    []*replay.Proof
	failure   *Failure
	culprit   lang.Decl // the routine in which the failure is
}

func nameOf(p *lang.Program, decl lang.Decl) string {
	if f, ok := decl.(*lang.Function); ok {
		return f.Name
	}
	return statement.ProcName(p, decl.(*lang.Proc))
}

func (w *work) blame(decl lang.Decl, c *cycle) *Failure {
	failure := *c.failure
	if c.culprit != decl {
		failure.DependsOn = nameOf(w.program.Syntax, c.culprit)
	}
	return &failure
}

// settle tries, once, to prove the cycle of decl.
func (w *work) settle(decl lang.Decl, total bool) *cycle {
	proc, isProc := decl.(*lang.Proc)
	total = total || !isProc || proc.Kind == lang.Lemma
	if ending := w.cycles[goal{decl, true}]; ending != nil && (total || ending.failure == nil) {
		return ending
	}
	if c := w.cycles[goal{decl, total}]; c != nil {
		return c
	}
	c := &cycle{members: cycleOf(w.program.Syntax, decl), total: total}
	for _, member := range c.members {
		w.cycles[goal{member, total}] = c
	}
	unproved := w.prepare(c)
	if w.err == nil {
		w.prove(c)
	}
	switch {
	case c.failure != nil && unproved != nil:
		c.failure, c.culprit = unproved.failure, unproved.culprit
	case c.failure == nil:
		w.proved = append(w.proved, c)
	}
	return c
}

func cycleOf(p *lang.Program, decl lang.Decl) (members []lang.Decl) {
	switch decl := decl.(type) {
	case *lang.Function:
		for _, f := range p.Functions {
			if f == decl || f.Cycle != 0 && f.Cycle == decl.Cycle {
				members = append(members, f)
			}
		}
	case *lang.Proc:
		for _, q := range append(slices.Clip(p.Procs), p.Main) {
			if q == decl || q.Cycle != 0 && q.Cycle == decl.Cycle {
				members = append(members, q)
			}
		}
	}
	return members
}

// prepare settles all that c mentions, and makes that its basis. It returns one
// that failed, which does no harm where the call of it is never reached.
func (w *work) prepare(c *cycle) (unproved *cycle) {
	pending, seen := slices.Clone(c.members), slices.Clone(c.members)
	for i := 0; i < len(pending); i++ {
		for _, used := range mentions(pending[i]) {
			if slices.Contains(seen, used) {
				continue
			}
			seen = append(seen, used)
			if proc := asProc(used); proc != nil && proc.Transparent() {
				pending, c.basis.Inlined = append(pending, used), append(c.basis.Inlined, proc)
				continue
			}
			switch callee := w.settle(used, c.total); {
			case callee.failure != nil:
				unproved = callee
			case callee.contracts != nil:
				c.basis.Proved = append(c.basis.Proved, callee.contracts[slices.Index(callee.members, used)])
			default:
				c.basis.Defined = append(c.basis.Defined, used.(*lang.Function))
			}
		}
	}
	return unproved
}

func asProc(decl lang.Decl) *lang.Proc {
	proc, _ := decl.(*lang.Proc)
	return proc
}

// mentions lists the routines that the text of decl names.
func mentions(decl lang.Decl) (used []lang.Decl) {
	lang.Inspect(decl, func(n lang.Node) bool {
		switch n := n.(type) {
		case *lang.Apply:
			used = append(used, n.Function)
		case *lang.Call:
			used = append(used, n.Proc)
		}
		return true
	})
	return used
}

func (w *work) prove(c *cycle) {
	var functions []*lang.Function
	var procs []*lang.Proc
	for _, member := range c.members {
		if proc := asProc(member); proc != nil {
			procs = append(procs, proc)
		} else {
			functions = append(functions, member.(*lang.Function))
		}
	}
	var err error
	if procs != nil {
		c.variables = w.program.Variables(procs[0])
		c.contracts, err = w.program.Contracts(c.basis, procs)
	}
	for i, member := range c.members {
		if w.options.Progress != nil {
			w.options.Progress(nameOf(w.program.Syntax, member))
		}
		var found conditions.Conditions
		if procs == nil {
			found, err = w.program.OfFunction(c.basis, functions, functions[i])
		} else if err == nil {
			found, err = w.program.OfProcedure(c.basis, c.contracts, c.total, c.variables, c.contracts[i])
		}
		if c.culprit = member; err != nil {
			c.failure = &Failure{At: member.Where(), Reason: err.Error()}
			return
		}
		proof, err := w.prover.Prove(w.ctx, found.Telescope)
		if failure := new(replay.Failure); errors.As(err, &failure) {
			c.failure = &Failure{At: found.At[failure.Condition], Reason: failure.Reason}
			return
		} else if err != nil {
			w.err = fmt.Errorf("certifying %s: %w", nameOf(w.program.Syntax, member), err)
			return
		}
		c.proofs = append(c.proofs, proof)
	}
	for _, f := range functions {
		if f.Cycle != 0 {
			w.program.Define(f)
		}
	}
}
