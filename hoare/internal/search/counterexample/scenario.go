package counterexample

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A scenario reads a model of a proof's formulas as a way through the program.
// Past a loop or a call it need not be one that any run takes.
type scenario struct {
	evaluator *formula.Evaluator
	taken     map[*vcgen.Hypothesis]bool
}

func newScenario(model formula.Model) *scenario {
	return &scenario{formula.NewEvaluator(model), map[*vcgen.Hypothesis]bool{nil: true}}
}

func (s *scenario) value(t *formula.Term) value.Value {
	v, err := s.evaluator.Eval(t)
	if err != nil {
		return value.Zero(t.Sort)
	}
	return v
}

func (s *scenario) takes(path *vcgen.Hypothesis) bool {
	if _, known := s.taken[path]; !known {
		s.taken[path] = s.takes(path.Earlier) && (!path.Guard || s.value(path.Formula).Bool())
	}
	return s.taken[path]
}

// CaseOf returns the run that a model of proof's formulas describes: its
// inputs, its standard input, and the choices on the path that it takes.
func CaseOf(subject *runner.Subject, theory *vcgen.Theory, proof *vcgen.Proof, model formula.Model) runner.Case {
	s, start := newScenario(model), proof.Start.State
	var c runner.Case
	for _, v := range subject.Inputs {
		c.Inputs = append(c.Inputs, s.value(start.Get(theory.Program.Location(v))))
	}
	c.Stdin = runner.Elements(s.value(start.Get(theory.Program.Inputs)))
	for _, choice := range proof.Choices {
		if !s.takes(choice.Path) {
			continue
		}
		chosen := choice.Symbol
		if chosen.Sort == formula.BoolSort {
			chosen = formula.Ite(chosen, formula.One, formula.Zero)
		}
		c.Choices = append(c.Choices, s.value(chosen))
	}
	return c
}

// Blame returns the loop or call whose annotations let a model break c, with
// the state that they admit there; or nil if c has none before it. It picks
// the last one that forgets something which the goal mentions, or failing
// that, something which chose the path.
func Blame(proof *vcgen.Proof, c *vcgen.Condition, model formula.Model) (*vcgen.Cut, []interp.Binding) {
	s, facts := newScenario(model), c.Path.Formulas()
	var guards []*formula.Term
	for h := c.Path; h != nil; h = h.Earlier {
		if h.Guard {
			guards = append(guards, h.Formula)
		}
	}
	inGoal := formula.Symbols(c.Goal)
	for _, symbols := range [][]*formula.Term{inGoal, formula.Symbols(guards...), formula.Symbols(facts...)} {
		for _, cut := range slices.Backward(proof.Cuts) {
			forgets := slices.ContainsFunc(cut.Forgotten, func(b vcgen.Binding) bool { return slices.Contains(symbols, b.Value) })
			if forgets && s.takes(cut.Before.Path) {
				return cut, s.admitted(cut, inGoal)
			}
		}
	}
	// Whether a call throws is forgotten too, though it is in no location.
	for _, cut := range slices.Backward(proof.Cuts) {
		if cut.Before.Path.Len() <= c.Path.Len() && s.takes(cut.Before.Path) {
			return cut, s.admitted(cut, inGoal)
		}
	}
	return nil, nil
}

// admitted returns the variables that bear on a cut or on the goal, as they
// are just after the cut.
func (s *scenario) admitted(cut *vcgen.Cut, inGoal []*formula.Term) []interp.Binding {
	used := slices.Concat(cut.Term.Effects.Reads, cut.Term.Effects.Writes)
	if cut.Term.Kind == semantics.Call {
		used = slices.Concat(cut.Term.Routine.Params, cut.Term.Routine.Results, used)
	}
	var state []interp.Binding
	show := func(l *semantics.Location, held *formula.Term) {
		if l.Var != nil && held != nil && !slices.ContainsFunc(state, func(b interp.Binding) bool { return b.Name == l.Name }) {
			state = append(state, interp.Binding{Name: l.Name, Value: s.value(held), Var: l.Var})
		}
	}
	for _, l := range used {
		held := cut.Before.State.Get(l)
		if i := slices.IndexFunc(cut.Forgotten, func(b vcgen.Binding) bool { return b.Location == l }); i >= 0 {
			held = cut.Forgotten[i].Value
		}
		show(l, held)
	}
	for _, b := range cut.Before.State.Since(nil) {
		if slices.Contains(inGoal, b.Value) && b.Location.Var != nil && b.Location.Var.Kind != lang.BoundVar {
			show(b.Location, b.Value)
		}
	}
	return state
}
