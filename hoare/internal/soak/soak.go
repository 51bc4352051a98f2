// Package soak tests the verifier's soundness on generated programs.
//
// Nothing proved may have a failing run or sides that differ, nothing total may
// spin, and all that is refuted must replay. Each run of a routine is also held
// against the program's term, and some against the formulas given to Z3. Where a
// run cannot evaluate a quantifier, the program's twin is run. A seed determines
// the program, the options and the runs.
package soak

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

const (
	claimsOneIn   = 4 // the other programs are triples
	unrangedOneIn = 3
	// Generated loops take a few rounds, so a run from modest inputs that needs
	// longRun steps spins.
	shortRun = 2000
	longRun  = 2_000_000
)

// A Result says what came of one seed.
type Result struct {
	Source string
	Total  bool // it was verified as with --total
	Report *hoare.Report
	// ProvedRuns is how many runs of proved items met the precondition.
	ProvedRuns, Replays, Encoded int
	Compared                     int      // starts from which both sides of a proved equiv or theorem were compared
	Faults                       []string // of the verifier
}

// A Checker holds live solvers, for one goroutine.
type Checker struct {
	partial, total *hoare.Verifier
	solver         *evidence.Solver
	timeout        time.Duration
}

// NewChecker starts Z3, which has timeout for each condition. Close ends it.
func NewChecker(timeout time.Duration) (*Checker, error) {
	path, err := z3.Find("")
	if err != nil {
		return nil, err
	}
	c := &Checker{timeout: timeout}
	if c.partial, err = hoare.NewVerifier(hoare.Options{Z3: path, Jobs: 1, Timeout: timeout}); err != nil {
		return nil, err
	}
	if c.total, err = hoare.NewVerifier(hoare.Options{Z3: path, Jobs: 1, Timeout: timeout, Total: true}); err != nil {
		c.partial.Close()
		return nil, err
	}
	c.solver = evidence.NewSolver(path, 1)
	return c, nil
}

// Close ends the solvers.
func (c *Checker) Close() {
	c.partial.Close()
	c.total.Close()
	c.solver.Close()
}

// Check generates the program of a seed and tests the verifier on it. An error
// of the verifier is one of the Faults.
func (c *Checker) Check(ctx context.Context, seed uint64) *Result {
	rng := randomFrom(seed)
	source, total := generate(rng)
	return c.check(ctx, source, total, rng)
}

func randomFrom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 5)) }

func generate(rng *rand.Rand) (source progen.Source, total bool) {
	config := progen.Config{Size: 1 + rng.IntN(3), Small: rng.IntN(20) > 0, BareLoops: rng.IntN(10) == 0, NoMistakes: rng.IntN(5) == 0}
	config.Unranged = rng.IntN(unrangedOneIn) == 0
	if rng.IntN(claimsOneIn) == 0 {
		config.Small = true
		return progen.Claims(rng, config), false
	}
	return progen.Triple(rng, config), rng.IntN(5) == 0
}

func (c *Checker) check(ctx context.Context, source progen.Source, total bool, rng *rand.Rand) *Result {
	p := &probe{Checker: c, Result: &Result{Source: source.Text, Total: total}, rng: rng}
	if err := p.run(ctx, source); err != nil {
		p.fault("%v", err)
	}
	return p.Result
}

// A probe is the work on one program.
type probe struct {
	*Checker
	*Result
	rng        *rand.Rand
	text, twin *reading // the same, if the program is its own twin
}

// A reading is a file, ready to be run and evaluated.
type reading struct {
	syntax  *lang.Program
	theory  *vcgen.Theory
	machine *interp.Machine
}

func read(source string) (*reading, error) {
	syntax, err := lang.Parse("soak.imp", []byte(source))
	if err != nil {
		return nil, err
	}
	return &reading{syntax, vcgen.NewTheory(semantics.Translate(syntax)), interp.Compile(syntax)}, nil
}

func (p *probe) fault(format string, args ...any) {
	p.Faults = append(p.Faults, fmt.Sprintf(format, args...))
}

func listed(state []interp.Binding) (words []string) {
	for _, b := range state {
		words = append(words, fmt.Sprintf("%s=%v", b.Name, b.Value))
	}
	return words
}

func (p *probe) run(ctx context.Context, source progen.Source) (err error) {
	if p.text, err = read(source.Text); err != nil {
		return err
	}
	if p.twin = p.text; source.Twin != source.Text {
		if p.twin, err = read(source.Twin); err != nil {
			return err
		}
	}
	verifier := p.partial
	if p.Total {
		verifier = p.total
	}
	if p.Report, err = verifier.Verify(ctx, p.text.syntax); err != nil {
		return err
	}
	for _, item := range p.Report.Items {
		if item.Verdict == hoare.Refuted && strings.HasPrefix(item.Name, progen.LawPrefix) {
			p.fault("%s is true, but refuted", item.Name)
		}
		check := p.checkRoutine
		switch item.Kind {
		case hoare.EquivItem:
			check = p.checkEquiv
		case hoare.TheoremItem:
			check = p.checkTheorem
		}
		if err := check(ctx, item); err != nil {
			return err
		}
	}
	return nil
}

func (p *probe) sampler(subject *runner.Subject) *inputgen.Sampler {
	sampler := inputgen.New(subject, p.rng.Int64())
	for range 10 { // the first cases are nearly all zeros
		sampler.Next()
	}
	return sampler
}
