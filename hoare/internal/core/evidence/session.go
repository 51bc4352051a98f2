package evidence

import (
	"cmp"
	"context"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// A Solver holds the Z3 processes whose answers count as evidence. No text
// reaches them but through a Session. Goroutines may share it.
type Solver struct{ pool *z3.Pool }

// NewSolver starts up to size processes of the Z3 at path. Close ends them.
func NewSolver(path string, size int) *Solver { return &Solver{z3.NewPool(path, size)} }

// Close ends the processes. Sessions in progress fail.
func (s *Solver) Close() { s.pool.Close() }

// With calls use with a session on p, in a process that is already running.
func (s *Solver) With(ctx context.Context, p Problem, mode smtlib.Mode, use func(*Session) error) error {
	return s.pool.With(ctx, func(process *z3.Session) error { return use(newSession(process, p, mode)) })
}

// Fresh is With for the exact encoding and a new solver, which has other tactics.
func (s *Solver) Fresh(ctx context.Context, p Problem, use func(*Session) error) error {
	return s.pool.Fresh(ctx, func(process *z3.Session) error { return use(newSession(process, p, smtlib.Exact)) })
}

// SolveHorn gives Spacer a script, and returns its model if it answers Sat. That
// is no evidence, and the process ends afterwards, as an option was set in it.
func (s *Solver) SolveHorn(ctx context.Context, script string, resources int) (status z3.Status, model []z3.Sexp, err error) {
	err = s.pool.Fresh(ctx, func(process *z3.Session) (err error) {
		process.Send("(set-logic HORN)\n(set-option :fp.engine spacer)\n" + script)
		if status, err = process.Check(z3.Limits{Resources: resources}); status == z3.Sat {
			model, err = process.Model()
		}
		return err
	})
	return status, model, err
}

// A Session is Z3 with the negation of a problem asserted. Only lemmas can be
// added to that, so if it is unsatisfiable, the problem is valid.
type Session struct {
	process *z3.Session
	encoder *smtlib.Encoder
	problem Problem
}

func newSession(process *z3.Session, p Problem, mode smtlib.Mode) *Session {
	s := &Session{process, smtlib.NewEncoder(mode), p}
	for _, fact := range p.Negation() {
		s.encoder.Assert(fact)
	}
	return s
}

// Add asserts a lemma.
func (s *Session) Add(l lemma.Lemma) { s.encoder.Assert(l.Formula()) }

// A Switch puts a formula in force for the checks that assume it.
type Switch struct {
	constant *formula.Term
	isLemma  bool
}

// Offer adds a lemma behind a switch, so that Needed can tell whether it was used.
func (s *Session) Offer(l lemma.Lemma) Switch { return Switch{s.Wish(l.Formula()).constant, true} }

// Wish adds any formula behind a switch. A check that assumes it gives no evidence.
func (s *Session) Wish(p *formula.Term) Switch {
	constant := lemma.Fresh("assumed", formula.BoolSort)
	s.encoder.Assert(formula.Implies(constant, p))
	return Switch{constant: constant}
}

// Check looks for a model, within Z3's count of resources. Unsat comes with
// evidence unless a wish was assumed, or a function from elsewhere was brought in.
func (s *Session) Check(resources, seed int, assuming ...Switch) (z3.Status, Valid, error) {
	limits, onlyLemmas := z3.Limits{Resources: resources, Seed: seed}, true
	for _, on := range assuming {
		limits.Assuming, onlyLemmas = append(limits.Assuming, s.encoder.Term(on.constant)), onlyLemmas && on.isLemma
	}
	s.process.Send(s.encoder.Flush())
	status, err := s.process.Check(limits)
	valid, _ := s.problem.settledIf(err == nil && status == z3.Unsat && onlyLemmas && s.definesNothingNew())
	return status, valid, err
}

// definesNothingNew reports whether the problem itself reaches each defined function
// of the session. A definition may be inconsistent until its function is proved, and
// a verdict waits only for the functions that its conditions apply.
func (s *Session) definesNothingNew() bool {
	foreign := map[*formula.Func]bool{}
	for f := range s.encoder.Functions() {
		if f.Body != nil {
			foreign[f] = true
		}
	}
	entered := map[*formula.Func]bool{}
	var visit func(*formula.Term) bool
	visit = func(t *formula.Term) bool {
		if f := t.Func; f != nil && f.Body != nil && !entered[f] {
			entered[f] = true
			delete(foreign, f)
			formula.Walk(visit, f.Body, cmp.Or(f.Domain, formula.True))
		}
		return len(foreign) > 0
	}
	if len(foreign) > 0 {
		formula.Walk(visit, s.problem.Negation()...)
	}
	return len(foreign) == 0
}

// Probe checks with one more formula, which is then taken back. It gives no evidence.
func (s *Session) Probe(p *formula.Term, limits z3.Limits) (z3.Status, error) {
	text := s.encoder.Term(p)
	s.process.Send(s.encoder.Flush())
	s.process.Push()
	defer s.process.Pop()
	s.process.Send("(assert " + text + ")")
	return s.process.Check(limits)
}

// Declare gives terms a value in the models of later checks.
func (s *Session) Declare(terms ...*formula.Term) {
	for _, t := range terms {
		s.encoder.Term(t)
	}
}

// Quantified reports, before the first check, whether the encoding has a quantifier.
func (s *Session) Quantified() bool { return s.encoder.Quantified() }

// Values returns what the model of a Sat check gives terms, whose symbols must
// have been declared before it.
func (s *Session) Values(terms ...*formula.Term) ([]z3.Sexp, error) {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = s.encoder.Term(t)
	}
	s.process.Send(s.encoder.Flush())
	return s.process.Values(texts)
}

// Needed returns a test for the switches without which an Unsat check would not have been.
func (s *Session) Needed() (func(Switch) bool, error) {
	core, err := s.process.UnsatCore()
	return func(on Switch) bool { return slices.Contains(core, s.encoder.Term(on.constant)) }, err
}
