package smtlib

import (
	"os/exec"
	"strings"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/formulatest"
)

// answers runs scripts in one Z3, each in a scope of its own.
func answers(t *testing.T, scripts ...string) []string {
	t.Helper()
	path, err := z3.Find("")
	if err != nil {
		t.Fatal(err)
	}
	var input strings.Builder
	for _, script := range scripts {
		bounded := strings.Replace(script, "(check-sat)", "(set-option :rlimit 15000)(check-sat)(set-option :rlimit 0)", 1)
		input.WriteString("(push 1)" + bounded + "(pop 1)")
	}
	z3 := exec.CommandContext(t.Context(), path, "-in")
	z3.Stdin = strings.NewReader(input.String())
	output, err := z3.Output()
	if words := strings.Fields(string(output)); err == nil && len(words) == len(scripts) {
		return words
	}
	t.Fatalf("Z3 answered %s, %v", output, err)
	return nil
}

// Where a model's values are hypotheses, Z3 must never prove what is false in
// the model, and should mostly prove what is true.
func TestEncodingAgreesWithEval(t *testing.T) {
	g := formulatest.New(1)
	var truths []*f.Term
	var scripts []string
	for len(truths) < 200 {
		p, m := g.Term(f.BoolSort, 3), g.Model()
		truth, err := f.Eval(p, m)
		if err != nil {
			continue
		}
		if !truth.Bool() {
			p = f.Not(p)
		}
		var values []*f.Term
		for _, symbol := range f.Symbols(p) {
			values = append(values, f.Eq(symbol, f.Constant(m[symbol], symbol.Sort)))
		}
		truths, scripts = append(truths, p), append(scripts, Script(values, p), Script(values, f.Not(p)))
	}
	proved, replies := 0, answers(t, scripts...)
	for i, p := range truths {
		if replies[2*i] == "sat" || replies[2*i+1] == "unsat" {
			t.Errorf("%v is true, but Z3 answers %v to\n%s", p, replies[2*i:2*i+2], scripts[2*i])
		} else if replies[2*i] == "unsat" {
			proved++
		}
	}
	if proved < len(truths)*9/10 {
		t.Errorf("only %d of %d truths were proved", proved, len(truths))
	}
}

func TestNamesStayText(t *testing.T) {
	var hypotheses []*f.Term
	sum := f.Zero
	for _, name := range []string{"let", "Int", "true", "é", "è", "x'", "1", "", "a|b", "x) (assert false", "t$1", "len.Ints", ";"} {
		symbol := f.Symbol(name, f.IntSort)
		hypotheses, sum = append(hypotheses, f.Eq(symbol, f.Int(int64(len(hypotheses))))), f.Add(sum, symbol)
	}
	got := answers(t, Script(hypotheses, f.Eq(sum, f.Int(78))), Script(hypotheses, f.False))
	if got[0] != "unsat" || got[1] != "sat" {
		t.Errorf("Z3 answers %v, want unsat and sat", got)
	}
}

func TestSharedTermsStayShared(t *testing.T) {
	i := f.Bound("i", f.IntSort)
	open, closed := i, f.Symbol("x", f.IntSort)
	for range 200 {
		open, closed = f.Add(open, open), f.Add(closed, closed)
	}
	if size := len(Script(nil, f.Forall(i, f.Le(open, closed)))); size > 40_000 {
		t.Errorf("400 sums take %d bytes", size)
	}
}
