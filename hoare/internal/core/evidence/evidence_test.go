package evidence

import (
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

var x, y = f.Symbol("x", f.IntSort), f.Symbol("y", f.IntSort)

func newSolver(t *testing.T) *Solver {
	t.Helper()
	path, err := z3.Find("")
	if err != nil {
		t.Fatal(err)
	}
	solver := NewSolver(path, 1)
	t.Cleanup(solver.Close)
	return solver
}

// check makes one check, which assumes what prepare returns.
func check(t *testing.T, solver *Solver, p Problem, prepare func(*Session) []Switch) (status z3.Status, valid Valid) {
	t.Helper()
	if err := solver.With(t.Context(), p, smtlib.Abstract, func(s *Session) (err error) {
		status, valid, err = s.Check(0, 0, prepare(s)...)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return status, valid
}

func nothing(*Session) []Switch { return nil }

func TestOnlyLemmasLeadToEvidence(t *testing.T) {
	solver, goal := newSolver(t), f.Le(x, f.Mul(x, x))
	for name, test := range map[string]struct {
		prepare func(*Session) []Switch
		status  z3.Status
		shown   bool
	}{
		"nothing":          {nothing, z3.Sat, false},
		"a lemma":          {func(s *Session) []Switch { s.Add(lemma.Square(x)); return nil }, z3.Unsat, true},
		"an offered lemma": {func(s *Session) []Switch { return []Switch{s.Offer(lemma.Square(x))} }, z3.Unsat, true},
		"a wish":           {func(s *Session) []Switch { return []Switch{s.Wish(goal)} }, z3.Unsat, false},
		"a wish, left off": {func(s *Session) []Switch { s.Wish(f.False); return nil }, z3.Sat, false},
		"a probe":          {func(s *Session) []Switch { _, _ = s.Probe(f.False, z3.Limits{}); return nil }, z3.Sat, false},
	} {
		p := NewFacts().Imply(goal)
		if status, valid := check(t, solver, p, test.prepare); status != test.status || valid.Shows(p) != test.shown {
			t.Errorf("with %s: %v, shown %v", name, status, valid.Shows(p))
		}
	}
}

func TestDefinitionsCountOnlyInTheirOwnProblems(t *testing.T) {
	endless := &f.Func{Name: "endless", Result: f.IntSort, Recursive: true}
	endless.Body = f.Add(f.Apply(endless), f.One)
	caller := &f.Func{Name: "caller", Result: f.IntSort, Body: f.Apply(endless)}
	solver := newSolver(t)
	for goal, shown := range map[*f.Term]bool{f.Lt(x, y): false, f.Lt(x, f.Apply(caller)): true} {
		p := NewFacts().Imply(goal)
		status, valid := check(t, solver, p, func(s *Session) []Switch { s.Add(lemma.Unfold(f.Apply(endless), true)); return nil })
		if status != z3.Unsat || valid.Shows(p) != shown {
			t.Errorf("%v: %v, shown %v", goal, status, !shown)
		}
	}
}

func TestHornScriptsLeaveNothingBehind(t *testing.T) {
	solver := newSolver(t)
	if status, _, err := solver.SolveHorn(t.Context(), "(assert false)", 0); err != nil || status != z3.Unsat {
		t.Fatal(status, err)
	}
	if status, _ := check(t, solver, NewFacts().Imply(f.Lt(x, y)), nothing); status != z3.Sat {
		t.Errorf("the next problem is %v", status)
	}
}

func TestEvidenceIsForOneProblem(t *testing.T) {
	less, more := f.Lt(x, y), f.Lt(y, x)
	facts := NewFacts(less)
	valid, ok := facts.Imply(less).ByInspection()
	if !ok || !valid.Shows(facts.Imply(less)) {
		t.Fatal("a fact does not follow from itself")
	}
	var ledger Ledger
	ledger.Record(valid)
	ledger.Record(Valid{})
	if !ledger.Shows(facts.Imply(less)) {
		t.Error("the ledger lost it")
	}
	for name, other := range map[string]Problem{
		"another goal": facts.Imply(more), "a further goal": facts.Imply(less, more), "other facts": NewFacts().Imply(less), "no problem": {},
	} {
		if valid.Shows(other) || (Valid{}).Shows(other) || ledger.Shows(other) {
			t.Errorf("it also shows %s", name)
		}
	}
}

func TestReceiptsServeOnlyTheSameText(t *testing.T) {
	positive := func(body *f.Term) Problem {
		call := f.Apply(&f.Func{Name: "g", Result: f.IntSort, Body: body})
		return NewFacts(f.Lt(f.Zero, call)).Imply(f.Lt(f.Zero, call))
	}
	valid, _ := positive(f.One).ByInspection()
	again := positive(f.One)
	if redeemed, ok := again.Redeem(valid.Receipt()); !ok || !redeemed.Shows(again) {
		t.Error("the same text is refused")
	}
	if _, ok := positive(f.Zero).Redeem(valid.Receipt()); ok {
		t.Error("another definition is accepted")
	}
	if _, ok := again.Redeem(Valid{}.Receipt()); ok {
		t.Error("a receipt for nothing is accepted")
	}
}

func TestSlicesOnlyWeakenTheFacts(t *testing.T) {
	solver, next := newSolver(t), f.Named("next", f.Add(x, f.One))
	below, open := f.Lt(y, x), func(*f.Term) bool { return true }
	p := NewFacts(f.Lt(f.Zero, y), below).Imply(f.Lt(y, next))
	for name, test := range map[string]struct {
		slice Problem
		shown bool
	}{
		"what is needed":         {p.Slice([]*f.Term{below}, open), true},
		"no definition":          {p.Slice([]*f.Term{below}, func(*f.Term) bool { return false }), false},
		"facts that p never had": {p.Slice([]*f.Term{f.False, p.Goal()}, open), false},
	} {
		if _, valid := check(t, solver, test.slice, nothing); valid.Shows(p) != test.shown {
			t.Errorf("a slice with %s: shown is %v", name, !test.shown)
		}
	}
}
