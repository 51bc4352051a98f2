package semantics

// This file finds where, and in which direction, a step uses its rule.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A justifier checks the steps of one proof.
type justifier struct {
	statement
	known library
	work  int // what is left for matching the current step
}

const (
	givenName = "given"
	stepWork  = 500_000
)

// A source relates the term in a window to one of the form of r.
type source func(l, r *Term) (Theorem, error)

// step justifies goal by one use of what is named.
func (j *justifier) step(goal Equation, name string, premises []string) (Theorem, error) {
	for _, word := range append([]string{name}, premises...) {
		if err := j.resolve(word); err != nil {
			return Theorem{}, err
		}
	}
	j.work = stepWork
	th, err := j.justify(goal, name, j.oracle(premises))
	switch {
	case err == nil:
		return th.as(goal.Relation)
	case j.work < 0:
		err = errors.New("there are too many ways to match it; take a smaller step")
	case errors.Is(err, errNoMatch):
		err = fmt.Errorf("no single use of it turns %s into %s", cited(goal.Left), cited(goal.Right))
		if form := rules[name].form; form != "" {
			err = fmt.Errorf("%w; the rule is `%s`", err, form)
		}
	}
	return Theorem{}, fmt.Errorf("`%s` does not justify this step: %w", name, err)
}

func (j *justifier) resolve(name string) error {
	_, isRule := rules[name]
	theorem, isTheorem := j.known[name]
	switch {
	case isRule || name == givenName && len(j.givens) > 0:
		return nil
	case name == givenName:
		return errors.New("this theorem has no `given`")
	case isTheorem && theorem.refusal != nil:
		return fmt.Errorf("`%s` cannot be cited: %w", name, theorem.refusal)
	case isTheorem:
		return nil
	case slices.Contains([]string{"substitution", "replacement", "weaken", "strengthen"}, name):
		return fmt.Errorf("`%s` is applied silently; name the rule or theorem that it is applied to", name)
	}
	names := slices.AppendSeq(slices.AppendSeq([]string{givenName}, maps.Keys(rules)), maps.Keys(j.known))
	return fmt.Errorf("`%s` is neither a rule nor an earlier theorem%s", name, nearMiss(name, names))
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
func (j *justifier) oracle(names []string) oracle {
	return func(goal Equation) (best Theorem, found bool) {
		if sameTerm(goal.Left, goal.Right) {
			return reflexive(goal.Left), true
		}
		for _, name := range including(names, givenName) {
			th, err := j.justify(goal, name, j.oracle(nil))
			if err == nil && (!found || th.equation.Relation&^best.equation.Relation == 0) {
				best, found = th, true
			}
		}
		return best, found
	}
}

// justify returns the strongest form of the first use that gives goal. If there
// is none, it returns the error of the attempt that got furthest.
func (j *justifier) justify(goal Equation, name string, ask oracle) (Theorem, error) {
	var misplaced, refused error
	for _, derive := range j.sources(name, ask) {
		for i, sides := range []Equation{goal, goal.flipped()} {
			for w, r := range wholeOf(sides.Left).differences(sides.Right) {
				if j.work--; j.work < 0 {
					return Theorem{}, errNoMatch
				}
				l := w.term()
				th, err := derive(l, retyped(r, l))
				if err != nil {
					if (i == 0 || refused == nil) && explainsBetter(err, refused) {
						refused = err
					}
					continue
				}
				if th, err = w.lift(th); err == nil {
					_, err = th.as(goal.Relation)
				}
				switch {
				case err == nil && i == 0:
					return th.strengthened(), nil
				case err == nil:
					return th.strengthened().symmetric(), nil
				case misplaced == nil:
					misplaced = err
				}
			}
		}
	}
	for _, err := range []error{misplaced, refused} {
		if err != nil {
			return Theorem{}, err
		}
	}
	return Theorem{}, errNoMatch
}

// explainsBetter keeps the refusal of the smallest window. But any window lacks
// some premise, so among those it prefers the widest that lacks fewest.
func explainsBetter(err, than error) bool {
	if errors.Is(err, errNoMatch) || errors.Is(err, errTypes) {
		return false
	}
	var earlier, later missingPremise
	if !errors.As(than, &earlier) {
		return than == nil
	}
	return earlier.met == 0 || errors.As(err, &later) && later.met >= earlier.met
}

// retyped gives a lone forget or empty the type of like, which its own context may leave open.
func retyped(t, like *Term) *Term {
	switch {
	case t.Kind == Forget && like.To.Kind == UnitType:
		return forget(like.From)
	case t.Kind == Empty && like.From.Kind == VoidType:
		return empty(like.To)
	case t.Kind == Identity && like.From.equal(like.To):
		return identity(like.From)
	}
	return t
}

func (j *justifier) sources(name string, ask oracle) (all []source) {
	if u, ok := rules[name]; ok {
		all = append(all, func(l, r *Term) (Theorem, error) { return u.derive(l, r, j.givens, ask) })
	}
	if theorem := j.known[name].law; theorem != nil {
		all = append(all, func(l, r *Term) (Theorem, error) { return j.instantiate(theorem, l, r, ask) })
	}
	if name != givenName {
		return all
	}
	for _, given := range j.givens {
		all = append(all, func(l, r *Term) (Theorem, error) {
			if !sameSides(given, Equation{Left: l, Right: r}) {
				return Theorem{}, errNoMatch
			}
			return assuming(given)
		})
	}
	return all
}
