package refute

import (
	"github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/trial"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/internal/vcgen"
)

// CaseOf returns the run that a model of proof's formulas describes: its
// inputs, its standard input, and the choices on the path that it takes.
func CaseOf(subject *trial.Subject, theory *vcgen.Theory, proof *vcgen.Proof, model formula.Model) trial.Case {
	evaluator := formula.NewEvaluator(model)
	valueOf := func(t *formula.Term) value.Value {
		v, err := evaluator.Eval(t)
		if err != nil {
			return value.Zero(t.Sort)
		}
		return v
	}
	taken := map[*vcgen.Hypothesis]bool{nil: true}
	var takes func(*vcgen.Hypothesis) bool
	takes = func(path *vcgen.Hypothesis) bool {
		if _, known := taken[path]; !known {
			taken[path] = takes(path.Earlier) && (!path.Guard || valueOf(path.Formula).Bool())
		}
		return taken[path]
	}

	var c trial.Case
	start := proof.Start.State
	for _, v := range subject.Inputs {
		c.Inputs = append(c.Inputs, valueOf(start.Get(theory.Program.Location(v))))
	}
	stdin := valueOf(start.Get(theory.Program.Inputs))
	for i := range stdin.Len() {
		c.Stdin = append(c.Stdin, stdin.At(i))
	}
	for _, choice := range proof.Choices {
		if !takes(choice.Path) {
			continue
		}
		chosen := choice.Symbol
		if chosen.Sort == formula.BoolSort {
			chosen = formula.Ite(chosen, formula.One, formula.Zero)
		}
		c.Choices = append(c.Choices, valueOf(chosen))
	}
	return c
}
