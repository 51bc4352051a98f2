package core

import (
	"fmt"
	"slices"
	"testing"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/solvertest"
)

// newProver returns a search that hands each problem to Z3 as it is.
func newProver(t *testing.T) func(evidence.Problem) evidence.Valid {
	t.Helper()
	solver := solvertest.Start(t)
	return func(p evidence.Problem) (valid evidence.Valid) {
		if err := solver.With(t.Context(), p, smtlib.Abstract, func(s *evidence.Session) (err error) {
			_, valid, err = s.Check(0, 0)
			return err
		}); err != nil {
			t.Fatal(err)
		}
		return valid
	}
}

func standing(file *File, total bool) (words []string) {
	for _, v := range file.Verdicts(total) {
		name, _ := v.Of()
		switch {
		case v.Total():
			words = append(words, name+" total")
		case v.Proved():
			words = append(words, name+" partial")
		default:
			words = append(words, fmt.Sprint(name, " open", v.DependsOn()))
		}
	}
	return words
}

func expect(t *testing.T, file *File, total bool, want ...string) {
	t.Helper()
	if got := standing(file, total); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestVerdictsGoByEvidenceAlone(t *testing.T) {
	prove := newProver(t)
	file := openText(t, `
		proc next(n) returns (r) ensures r > n ensures r < n + 2 do r := n + 1 end
		proc wait(n) ensures true do while n > 0 do skip end end
		y := next(x); wait(y) { y > x }`)
	next, last := file.Triples()[0], file.Triples()[0].Goals()[1]
	for _, triple := range file.Triples() {
		for _, g := range triple.Goals() {
			if g != last {
				g.Settle(prove(g.Problem()))
			}
		}
	}
	expect(t, file, false, "next open[]", "wait partial", "main open[next]")

	last.Settle(evidence.Valid{})
	last.Settle(prove(next.Goals()[0].Problem()))
	last.Settle(prove(evidence.NewFacts(formula.False).Imply(last.Problem().Goal())))
	for _, triple := range file.Triples() {
		proof := triple.Proof()
		proof.Conditions, proof.Uses, proof.Unmeasured = nil, nil, nil
	}
	expect(t, file, false, "next open[]", "wait partial", "main open[next]")

	last.Settle(prove(last.Problem()))
	expect(t, file, false, "next total", "wait partial", "main partial")
	expect(t, file, true, "next total", "wait open[]", "main open[wait]")
}

// A trial follows one plan and one invariant, with honest evidence for whatever is true.
type trial struct {
	t     *testing.T
	prove func(evidence.Problem) evidence.Valid
	shown evidence.Ledger
}

func (tr *trial) show(problems ...evidence.Problem) {
	for _, p := range problems {
		tr.shown.Record(tr.prove(p))
	}
}

func (tr *trial) read(text string, plan vcgen.Plan) (*File, *Reading) {
	file := openText(tr.t, text)
	reading, err := file.Equivs()[0].Read(plan)
	if err != nil {
		tr.t.Fatal(err)
	}
	return file, reading
}

func (tr *trial) conclude(r *Reading) bool {
	tr.show(r.Conditions()...)
	for _, a := range r.Product().Agreements {
		tr.show(r.Known().Imply(a.Goal))
	}
	return r.Conclude(&tr.shown)
}

func symbolOf(loop *vcgen.Loop, name string) *formula.Term {
	return loop.Forgotten[slices.IndexFunc(loop.Forgotten, func(b vcgen.Binding) bool { return b.Location.Name == name })].Value
}

func TestCouplingsNeedEachPremise(t *testing.T) {
	prove := newProver(t)
	for name, test := range map[string]struct {
		right string
		holds bool
	}{
		"nothing is wrong":     {"while i < n do i := i + 1 end", true},
		"it fails on entry":    {"i := i + 1; while i < n do i := i + 1 end", false},
		"it is not kept":       {"while i < n do i := i + 2 end", false},
		"one loop runs longer": {"while i <= n do i := i + 1 end", false},
	} {
		tr := &trial{t: t, prove: prove}
		file, reading := tr.read("equiv e do while i < n do i := i + 1 end end === do "+test.right+" end", vcgen.Plan{})
		coupling := reading.Loops().Couple(Places{0, 0})
		same := formula.Eq(symbolOf(coupling.Loops()[0], "i"), symbolOf(coupling.Loops()[1], "i"))
		round := coupling.Assume([]*formula.Term{same})
		tr.show(coupling.Entry().Holds(same), round.Next().Holds(same), round.Lockstep())
		if round.Conclude(&tr.shown, nil) != test.holds || tr.conclude(reading) != test.holds || file.Verdicts(false)[0].Proved() != test.holds {
			t.Errorf("where %s, the verdict is not %v", name, test.holds)
		}
	}
}

func TestInvariantsKeepToTheStartOfARound(t *testing.T) {
	_, reading := (&trial{t: t}).read(`
		function unused(n) := n
		equiv e do while i < n do for k in 0..n do j := j + 1 end; i := i + 1 end end === do skip end`, vcgen.Plan{})
	coupling := reading.Loops().Couple(Places{0, None})
	outer := coupling.Loops()[0]
	for name, test := range map[string]struct {
		term     *formula.Term
		admitted bool
	}{
		"its own symbol":      {symbolOf(outer, "j"), true},
		"an inner loop's":     {symbolOf(outer.Inner[0], "j"), false},
		"a bound variable":    {formula.Bound("k", formula.IntSort), false},
		"an unknown function": {formula.Apply(&formula.Func{Name: "unused", Result: formula.IntSort}), false},
	} {
		if coupling.Admits(formula.Le(formula.Zero, test.term)) != test.admitted {
			t.Errorf("%s: admitted is not %v", name, test.admitted)
		}
	}
}

func TestALoopEndsOnlyByAMeasureThatFalls(t *testing.T) {
	prove := newProver(t)
	for step, ends := range map[string]bool{"-": true, "+": false} {
		tr := &trial{t: t, prove: prove}
		_, reading := tr.read("equiv e observe y do while i > 0 do i := i "+step+" 1 end; y := 0 end === do y := 0 end", vcgen.Plan{})
		coupling := reading.Loops().Couple(Places{0, None})
		round, measure := coupling.Assume(nil), symbolOf(coupling.Loops()[0], "i")
		tr.show(round.Decreases(measure))
		if !round.Conclude(&tr.shown, measure) || tr.conclude(reading) != ends {
			t.Errorf("with i %s 1, the verdict is not %v", step, ends)
		}
	}
}

func TestPlansProveOnlyWhatIsTrue(t *testing.T) {
	const late = "equiv e observe y do y := 0; while i < n do i := i + 1; y := y + 1 end; if y < 9 then y := 0 end end === do y := 0 end"
	prove := newProver(t)
	for name, test := range map[string]struct {
		text string
		plan vcgen.Plan
	}{
		"dropped runs":        {late, vcgen.Plan{Bound: 2, Truncated: true}},
		"a false bound":       {late, vcgen.Plan{Bound: 2, Unreachable: func(*vcgen.Hypothesis) bool { return true }}},
		"a false assertion":   {"equiv e do assert x == 0; x := 0 end === do skip end", vcgen.Plan{}},
		"endless ghost code":  {"equiv e do ghost while true do skip end; x := 0 end === do x := 1 end", vcgen.Plan{}},
		"sides that disagree": {"equiv e do x := 0 end === do x := 1 end", vcgen.Plan{}},
	} {
		tr := &trial{t: t, prove: prove}
		if file, reading := tr.read(test.text, test.plan); tr.conclude(reading) || file.Verdicts(false)[0].Proved() {
			t.Errorf("proved with %s", name)
		}
	}
}

func TestEquivsDependOnTheirLemmas(t *testing.T) {
	tr := &trial{t: t, prove: newProver(t)}
	file, reading := tr.read("lemma zero(n) ensures n == 0 do skip end equiv e do zero(x); x := 0 end === do skip end", vcgen.Plan{})
	if !tr.conclude(reading) {
		t.Fatal("the equiv does not follow from its lemma")
	}
	expect(t, file, false, "zero open[]", "e open[zero]")
}
