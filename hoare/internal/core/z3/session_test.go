package z3

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func realPool(t testing.TB, size int) *Pool {
	t.Helper()
	path, err := Find("")
	if err != nil {
		t.Fatal(err)
	}
	pool := NewPool(path, size)
	t.Cleanup(pool.Close)
	return pool
}

type lender func(context.Context, func(*Session) error) error

// decide makes one check in a loan of its own.
func decide(ctx context.Context, lend lender, script string, limits Limits) (answer Status, err error) {
	err = lend(ctx, func(s *Session) error {
		s.Send(script)
		answer, err = s.Check(limits)
		return err
	})
	return answer, err
}

func borrow(t testing.TB, lend lender, use func(*Session)) {
	t.Helper()
	if err := lend(t.Context(), func(s *Session) error { use(s); return nil }); err != nil {
		t.Fatal(err)
	}
}

func expect(t testing.TB, s *Session, limits Limits, want Status) {
	t.Helper()
	got, err := s.Check(limits)
	if err != nil || got != want {
		t.Fatalf("Check(%+v) = %v, %v; want %v", limits, got, err, want)
	}
}

// pigeons is unsatisfiable, but Z3 would take years to find that out.
func pigeons() string {
	const holes = 30
	var script, names strings.Builder
	for i := range holes + 1 {
		fmt.Fprintf(&script, "(declare-const p%d Int)(assert (<= 1 p%d %d))", i, i, holes)
		fmt.Fprintf(&names, " p%d", i)
	}
	return script.String() + "(assert (distinct" + names.String() + "))"
}

func TestValuesModelAndCore(t *testing.T) {
	borrow(t, realPool(t, 1).With, func(s *Session) {
		s.Send(`(declare-const |x y| Int)(declare-const a Bool)(declare-const b Bool) ; a comment (`)
		s.Send(`(assert (= |x y| (- 100000000000000000000)))(assert (= a (> |x y| 0)))`)
		expect(t, s, Limits{Seed: 7, Resources: 100_000}, Sat)
		values, err := s.Values([]string{"|x y|", "(not a)"})
		if err != nil {
			t.Fatal(err)
		}
		if n, ok := values[0].Int(); !ok || n.String() != "-100000000000000000000" {
			t.Errorf("x y = %v", values[0])
		}
		if value, ok := values[1].Bool(); !ok || !value {
			t.Errorf("(not a) = %v", values[1])
		}
		model, err := s.Model()
		if !slices.ContainsFunc(model, func(e Sexp) bool { return e.String() == "(define-fun a () Bool false)" }) {
			t.Errorf("model = %v, %v", model, err)
		}
		expect(t, s, Limits{Assuming: []string{"b", "a"}}, Unsat)
		if core, err := s.UnsatCore(); !slices.Equal(core, []string{"a"}) {
			t.Errorf("core = %v, %v", core, err)
		}
		s.Push()
		s.Send("(assert a)")
		expect(t, s, Limits{Tactic: "(then simplify smt)"}, Unsat)
		s.Pop()
		expect(t, s, Limits{}, Sat)
	})
}

func TestResourcesBoundOneCheckOnly(t *testing.T) {
	pool := realPool(t, 1)
	for _, lend := range []lender{pool.With, pool.Fresh} {
		borrow(t, lend, func(s *Session) {
			s.Send(pigeons())
			for range 3 {
				expect(t, s, Limits{Resources: 20_000}, Unknown)
				s.Push()
				s.Send("(assert (> p0 100))")
				expect(t, s, Limits{Resources: 20_000}, Unsat)
				s.Pop()
			}
		})
	}
}

func TestNothingOutlivesALoan(t *testing.T) {
	pool := realPool(t, 1)
	leftovers := []func(*Session){
		func(*Session) {},
		func(s *Session) { s.Push(); s.Push() },
		func(s *Session) { s.Send("(push 1)") },
		func(s *Session) { s.Send("(set-option :rlimit 1)") },
	}
	for _, leave := range leftovers {
		for _, lend := range []lender{pool.With, pool.With, pool.Fresh, pool.Fresh} {
			borrow(t, lend, func(s *Session) {
				s.Send("(declare-const x Int)(assert (> x 0))")
				expect(t, s, Limits{}, Sat)
				s.Send("(assert false)")
				leave(s)
			})
		}
	}
}

func TestFreshSolvesHornClauses(t *testing.T) {
	const counter = `(set-logic HORN)(declare-fun inv (Int) Bool)
		(assert (inv 0))
		(assert (forall ((x Int)) (=> (inv x) (inv (+ x 1)))))
		(assert (forall ((x Int)) (=> (and (inv x) (< x 0)) false)))`
	pool := realPool(t, 1)
	for range 2 {
		if got, err := decide(t.Context(), pool.Fresh, counter, Limits{}); got != Sat {
			t.Fatalf("got %v, %v", got, err)
		}
	}
}

func TestMisuseFailsTheWholeSession(t *testing.T) {
	pool := realPool(t, 1)
	for name, misuse := range map[string]func(*Session){
		"rejected assertion": func(s *Session) { s.Send("(assert undeclared)") },
		"flood of errors":    func(s *Session) { s.Send(strings.Repeat("(assert undeclared)", 50_000)) },
		"unknown command":    func(s *Session) { s.Send("(frobnicate)") },
		"stray answer":       func(s *Session) { s.Send("(check-sat)") },
		"open list":          func(s *Session) { s.Send("(assert (not") },
		"open string":        func(s *Session) { s.Send(`(echo ")`) },
		"exit":               func(s *Session) { s.Send("(exit)") },
		"pop without push":   func(s *Session) { s.Pop() },
		"no model":           func(s *Session) { _, _ = s.Model() },
		"tactic and assumptions": func(s *Session) {
			_, _ = s.Check(Limits{Tactic: "smt", Assuming: []string{"a"}})
		},
	} {
		borrow(t, pool.With, func(s *Session) {
			expect(t, s, Limits{}, Sat)
			s.Send("(assert false)")
			misuse(s)
			for range 2 {
				if got, err := s.Check(Limits{}); got != Unknown || !errors.Is(err, ErrFailed) {
					t.Errorf("%s: got %v, %v", name, got, err)
				}
			}
		})
	}
}

func TestSessionEndsWithItsLoan(t *testing.T) {
	var kept *Session
	borrow(t, realPool(t, 1).With, func(s *Session) { kept = s })
	if _, err := kept.Check(Limits{}); !errors.Is(err, ErrClosed) {
		t.Errorf("got %v", err)
	}
}

// ping makes one exchange with a process of the pool.
func ping(ctx context.Context, pool *Pool) error {
	_, err := decide(ctx, pool.With, "", Limits{})
	return err
}

func BenchmarkQuery(b *testing.B) {
	query := func(s *Session) {
		s.Send("(declare-const x Int)(assert (< 0 x 1))")
		expect(b, s, Limits{Resources: 100_000}, Unsat)
	}
	pool := realPool(b, 1)
	for name, run := range map[string]func(){
		"with":  func() { borrow(b, pool.With, query) },
		"fresh": func() { borrow(b, pool.Fresh, query) },
		"start": func() {
			pool := NewPool(pool.path, 1)
			defer pool.Close()
			borrow(b, pool.With, query)
		},
	} {
		b.Run(name, func(b *testing.B) {
			run()
			for b.Loop() {
				run()
			}
		})
	}
}
