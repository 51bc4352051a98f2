package proofcheck

// This file finds where, and in which direction, a step uses its rule.

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
	"github.com/impexc/impexc/semantics/internal/window"
)

// A justifier checks the steps of one proof.
type justifier struct {
	kernel.Statement
	known Library
	work  int // what is left for matching the current step
}

// Given is the name by which a step cites a given of its theorem.
const Given = "given"

const stepWork = 500_000

// A source relates the term in a window to one of the form of r.
type source func(l, r term.Term) (kernel.Theorem, error)

// step justifies goal by one use of what is named.
func (j *justifier) step(goal term.Equation, name string, premises []string) (kernel.Theorem, error) {
	for _, word := range append([]string{name}, premises...) {
		if err := j.resolve(word); err != nil {
			return kernel.Theorem{}, err
		}
	}
	j.work = stepWork
	th, err := j.justify(goal, name, j.oracle(premises))
	switch {
	case err == nil:
		return th.As(goal.Relation)
	case j.work < 0:
		err = errors.New("there are too many ways to match it; take a smaller step")
	case errors.Is(err, kernel.ErrNoMatch):
		err = term.Errorf("no single use of it turns %s into %s", goal.Left, goal.Right)
		if form := kernel.RuleNamed(name).Form(); form != "" {
			err = term.Errorf("%v; the rule is `%s`", err, form)
		}
	}
	return kernel.Theorem{}, term.Errorf("`%s` does not justify this step: %v", name, err)
}

// ByTheorem returns the relation that one use of an earlier theorem gives between
// the sides of the claim of s. It takes the cost of matching from work.
func (known Library) ByTheorem(name string, s kernel.Statement, work *int) (lang.Relation, bool) {
	j := &justifier{Statement: s, known: known, work: *work}
	th, err := j.justify(s.Claim, name, j.oracle(nil))
	*work = j.work
	return th.Equation().Relation, err == nil
}

func (j *justifier) resolve(name string) error {
	theorem, isTheorem := j.known[name]
	switch {
	case !kernel.RuleNamed(name).IsZero() || name == Given && len(j.Givens) > 0:
		return nil
	case name == Given:
		return errors.New("this theorem has no `given`")
	case isTheorem && theorem.refusal != nil:
		return term.Errorf("`%s` cannot be cited: %v", name, theorem.refusal)
	case isTheorem:
		return nil
	case slices.Contains([]string{"substitution", "replacement", "weaken", "strengthen"}, name):
		return term.Errorf("`%s` is applied silently; name the rule or theorem that it is applied to", name)
	}
	names := slices.AppendSeq(append(kernel.RuleNames(), Given), maps.Keys(j.known))
	return term.Errorf("`%s` is neither a rule nor an earlier theorem%s", name, nearMiss(name, names))
}

// nearMiss offers the candidate that differs from name in the shortest stretch,
// or has its words in another order.
func nearMiss(name string, candidates []string) string {
	words := func(text string) []string { return slices.Sorted(strings.SplitSeq(text, "_")) }
	hint, least := "", min(len(name)/2, 3)+1
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		a, b := strings.ToLower(name), strings.ToLower(candidate)
		if slices.Equal(words(a), words(b)) {
			a = b
		}
		for a != "" && b != "" && a[0] == b[0] {
			a, b = a[1:], b[1:]
		}
		for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
			a, b = a[:len(a)-1], b[:len(b)-1]
		}
		if distance := max(len(a), len(b)); distance < least {
			hint, least = "; did you mean `"+candidate+"`?", distance
		}
	}
	return hint
}

// oracle proves a premise by one use of one of names, or of a given.
func (j *justifier) oracle(names []string) kernel.Oracle {
	return func(goal term.Equation) (best kernel.Theorem) {
		if term.Same(goal.Left, goal.Right) {
			return kernel.Reflexive(goal.Left)
		}
		found := false
		for _, name := range term.Including(names, Given) {
			th, err := j.justify(goal, name, j.oracle(nil))
			if err == nil && (!found || th.Equation().Relation&^best.Equation().Relation == 0) {
				best, found = th, true
			}
		}
		return best
	}
}

// justify returns the strongest form of the first use that gives goal. If there
// is none, it returns the error of the attempt that got furthest.
func (j *justifier) justify(goal term.Equation, name string, ask kernel.Oracle) (kernel.Theorem, error) {
	var misplaced, refused error
	for _, derive := range j.sources(name, ask) {
		for i, sides := range []term.Equation{goal, goal.Flipped()} {
			for w, r := range window.Whole(sides.Left).Differences(sides.Right) {
				if j.work--; j.work < 0 {
					return kernel.Theorem{}, kernel.ErrNoMatch
				}
				l := w.Term()
				th, err := derive(l, retyped(r, l))
				if err != nil {
					if (i == 0 || refused == nil) && explainsBetter(err, refused) {
						refused = err
					}
					continue
				}
				if th, err = w.Lift(th); err == nil {
					_, err = th.As(goal.Relation)
				}
				switch {
				case err == nil && i == 0:
					return th, nil
				case err == nil:
					return th.Symmetric()
				case misplaced == nil:
					misplaced = err
				}
			}
		}
	}
	for _, err := range []error{misplaced, refused} {
		if err != nil {
			return kernel.Theorem{}, err
		}
	}
	return kernel.Theorem{}, kernel.ErrNoMatch
}

// explainsBetter keeps the refusal of the smallest window. But any window lacks
// some premise, so among those it prefers the widest that lacks fewest.
func explainsBetter(err, than error) bool {
	if errors.Is(err, kernel.ErrNoMatch) || errors.Is(err, kernel.ErrTypes) {
		return false
	}
	var earlier, later kernel.MissingPremise
	if !errors.As(than, &earlier) {
		return than == nil
	}
	return earlier.Met == 0 || errors.As(err, &later) && later.Met >= earlier.Met
}

// retyped gives a lone forget or empty the type of like, which its own context may leave open.
func retyped(t, like term.Term) term.Term {
	switch {
	case t.Kind() == term.Forget && like.To().Kind() == term.UnitType:
		return term.NewForget(like.From())
	case t.Kind() == term.Empty && like.From().Kind() == term.VoidType:
		return term.NewEmpty(like.To())
	case t.Kind() == term.Identity && like.From() == like.To():
		return term.NewIdentity(like.From())
	}
	return t
}

func (j *justifier) sources(name string, ask kernel.Oracle) (all []source) {
	if u := kernel.RuleNamed(name); !u.IsZero() {
		all = append(all, func(l, r term.Term) (kernel.Theorem, error) { return u.Derive(l, r, j.Givens, ask) })
	}
	if theorem, ok := j.known[name]; ok && theorem.refusal == nil {
		all = append(all, func(l, r term.Term) (kernel.Theorem, error) { return j.instantiate(theorem.law, l, r, ask) })
	}
	if name != Given {
		return all
	}
	for _, given := range j.Givens {
		all = append(all, func(l, r term.Term) (kernel.Theorem, error) {
			if !term.SameSides(given, term.Equation{Left: l, Right: r}) {
				return kernel.Theorem{}, kernel.ErrNoMatch
			}
			return kernel.Assume(given)
		})
	}
	return all
}
