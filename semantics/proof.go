package semantics

// This file checks a chain of steps. Like the search, it only proposes: what it
// accepts has gone through the kernel.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/lang"
)

// An Earlier is a theorem that stands before the one at hand, with its verdict.
// A proof may cite it only if it has a Derivation or is Decided.
type Earlier struct {
	Conjecture *Conjecture
	Derivation *Derivation // nil if it has none
	Decided    bool        // it was shown to hold in the model
}

// A Derivation is a proof of a conjecture that the kernel has checked.
type Derivation struct {
	script
	theorem Theorem
	law     *law
	cites   []*Derivation
	pins    pins
}

// A script is a theorem with a proof that is still to be checked.
type script struct {
	name string
	statement
	auxiliary bool // it is in no file, so it is printed with what cites it
	start     *Term
	steps     []scriptStep
	span      lang.Span // of start
}

type scriptStep struct {
	relation lang.Relation
	term     *Term
	rule     string
	premises []string
	span     lang.Span
}

// Theorem returns what the kernel derived.
func (d *Derivation) Theorem() Theorem { return d.theorem }

// RestsOn names the theorems, only decided in the model, that d relies on.
func (d *Derivation) RestsOn() []string { return slices.Clone(d.theorem.restsOn) }

// A StepError says why a written proof is rejected.
type StepError struct {
	Span    lang.Span
	Rule    string // empty if the fault is in the chain as a whole
	Message string // names the rule and the condition that failed
}

func (e *StepError) Error() string { return e.Message }

// Check checks the written proof of c.
func Check(c *Conjecture, earlier []Earlier) (*Derivation, *StepError) {
	if c.Syntax.Proof == nil {
		return nil, &StepError{Span: c.Syntax.NameSpan, Message: "this theorem has no written proof"}
	}
	return scriptOf(c).check(libraryOf(earlier))
}

func scriptOf(c *Conjecture) script {
	proof := c.Syntax.Proof
	s := script{name: c.Syntax.Name, statement: statementOf(c), span: proof.First.Span}
	s.start = s.reading(c.Chain[0])
	for i, step := range proof.Steps {
		s.steps = append(s.steps, scriptStep{step.Relation, s.reading(c.Chain[i+1]), step.Rule, step.Premises, step.Span})
	}
	return s
}

// reading takes a variable that a block of the proof binds for the one of that
// name in the claim, since each copy of a block has its own.
func (s statement) reading(t *Term) *Term {
	t = canonical(t)
	in := instantiation{terms: map[*Term]*Term{}, locations: map[*Location]*Location{}}
	for _, b := range s.binders {
		in.terms[b] = b
	}
	claimed := vocabularyOf(s.claim).locations
	for _, l := range vocabularyOf(Equation{Left: t, Right: t}).locations {
		i := slices.IndexFunc(claimed, func(x *Location) bool { return x.Name == l.Name && x.Type == l.Type })
		if i >= 0 && !slices.Contains(claimed, l) {
			in.locations[l] = claimed[i]
		}
	}
	return in.term(t)
}

// A library is the theorems that a proof can name.
type library map[string]citable

// A citable has a law, or else a refusal.
type citable struct {
	law        *law
	refusal    error
	derivation *Derivation
}

func libraryOf(earlier []Earlier) library {
	known := library{}
	for _, e := range earlier {
		switch name := e.Conjecture.Syntax.Name; {
		case e.Derivation != nil:
			known.add(e.Derivation)
		case e.Decided:
			l, err := decidedLaw(name, statementOf(e.Conjecture))
			known[name] = citable{law: l, refusal: err}
		default:
			known[name] = citable{refusal: errors.New("that theorem is not proved")}
		}
	}
	return known
}

func (known library) add(d *Derivation) { known[d.name] = citable{law: d.law, derivation: d} }

func (s script) check(known library) (*Derivation, *StepError) {
	goal := s.claim
	if !sameTerm(s.start, goal.Left) && sameTerm(s.start, goal.Right) {
		goal = goal.flipped()
	}
	if !sameTerm(s.start, goal.Left) {
		return nil, &StepError{Span: s.span, Message: fmt.Sprintf(
			"the proof starts at %s, but the claim's left side is %s", cited(s.start), cited(goal.Left))}
	}
	d := &Derivation{script: s}
	j := &justifier{statement: s.statement, known: known}
	th, current, end := reflexive(goal.Left), s.start, s.span
	for _, step := range s.steps {
		next, err := j.step(Equation{current, step.term, step.relation}, step.rule, step.premises)
		if err == nil {
			th, err = th.transitive(next.strengthened())
		}
		if err != nil {
			return nil, &StepError{Span: step.span, Rule: step.rule, Message: err.Error()}
		}
		th, current, end = th.strengthened(), step.term, step.span
		for _, name := range append([]string{step.rule}, step.premises...) {
			if used := known[name].derivation; used != nil {
				d.cites = including(d.cites, used)
			}
		}
	}
	th, err := th.transitive(reflexive(goal.Right))
	if err != nil {
		return nil, &StepError{Span: end, Message: fmt.Sprintf(
			"the proof ends at %s, but the claim's other side is %s", cited(current), cited(goal.Right))}
	}
	if goal != s.claim {
		th = th.symmetric()
	}
	if d.theorem, err = th.as(goal.Relation); err == nil {
		d.law, err = d.theorem.generalised(s.statement)
	}
	if err != nil {
		if i := slices.IndexFunc(s.steps, func(step scriptStep) bool { return step.relation&^goal.Relation != 0 }); i >= 0 {
			end = s.steps[i].span
		}
		return nil, &StepError{Span: end, Message: fmt.Sprintf("the chain does not add up to `%v`: %v", goal.Relation, err)}
	}
	return d, nil
}
