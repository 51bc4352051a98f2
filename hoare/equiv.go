package hoare

import (
	"cmp"
	"context"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/search/alignment"
	"github.com/impexc/impexc/hoare/internal/search/annotate"
	"github.com/impexc/impexc/hoare/internal/search/difference"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Equivalence is the kind of the condition that the sides of an equiv behave
// alike. It stands at the equiv's name.
const Equivalence lang.ObligationKind = "equivalence"

// EquivResult says how an item of its kind was decided.
type EquivResult struct {
	Difference *Difference // if Refuted
	// Open says, for people, on what the sides were not shown to agree. It is
	// empty if they were.
	Open string
}

// A Difference is a start that meets an equiv's precondition, from which the
// interpreter ran both sides to different ends.
type Difference struct {
	Inputs      []interp.Binding
	Stdin       string
	Commands    []Command // one for each cmd parameter
	Left, Right Ending
	// What differs: the exception, the streams, and the variables of these names.
	Exception, Consumed, Output bool
	Variables                   []string
}

// A Command is the source text that stood for the cmd parameter Name.
type Command struct{ Name, Text string }

// An Ending is how one side of an equiv ended.
type Ending struct {
	Exception *interp.Exception // nil for a normal end
	State     []interp.Binding  // the variables that the equiv compares
	Consumed  int               // how many integers it read
	Output    string
}

// An equivalence is an equiv with what the search made of it.
type equivalence struct {
	*semantics.Equivalence
	checked *core.Equiv
	result  *alignment.Result
}

func (f *verification) decideEquivs(ctx context.Context, accounts map[lang.Node]*Item) (equivs []*equivalence, err error) {
	options := alignment.Options{Timeout: f.options.Timeout, Seed: f.options.Seed, NoInfer: f.options.NoInfer}
	if !f.options.NoInfer {
		options.Propose = annotate.Coupling
	}
	for _, e := range f.file.Equivs() {
		equivs = append(equivs, &equivalence{Equivalence: e.Terms(), checked: e})
	}
	if err := inParallel(ctx, f.Verifier, equivs, func(ctx context.Context, e *equivalence) (err error) {
		e.result, err = alignment.Decide(ctx, f.solver, e.checked, options)
		return err
	}); err != nil {
		return nil, err
	}
	for _, e := range equivs {
		accounts[e.Decl] = e.account()
	}
	return equivs, nil
}

func (e *equivalence) account() *Item {
	item := &Item{Equiv: &EquivResult{}}
	a, b := e.Left.Effects, e.Right.Effects
	both := semantics.Effects{State: max(a.State, b.State), Exceptions: max(a.Exceptions, b.Exceptions)}
	claim := &Condition{
		Obligation: lang.Obligation{Kind: Equivalence, At: e.Decl.NameSpan}, Rule: e.Decl.Relation.String(), Decoration: both.String(), Verdict: Proved,
	}
	attempt := e.result.Attempt
	switch {
	case e.result.Difference != nil:
		claim.Verdict, item.Equiv.Difference = Refuted, newDifference(e.result.Difference)
	case attempt == nil:
		claim.Verdict, claim.Reason, item.Equiv.Open = Unproved, Unknown, "anything: they are too large with their calls written out"
	case attempt.Open != nil:
		addAnnotations(item, attempt)
		claim.Verdict, claim.Reason, item.Equiv.Open = Unproved, reasonInEquiv(attempt, attempt.Status), attempt.Open.On
		if attempt.Open.Ending && attempt.Status == prover.Invalid {
			claim.Reason = Termination
		}
	default:
		addAnnotations(item, attempt)
		claim.Explanation = append([]string{cmp.Or(attempt.Method, "the outcomes agree from every start")}, attempt.Coupling...)
	}
	item.add(claim)
	return item
}

// addAnnotations adds one condition for each obligation, however often it was unrolled.
func addAnnotations(item *Item, attempt *alignment.Attempt) {
	of := map[lang.Obligation]*Condition{}
	for i, c := range attempt.Conditions {
		result := attempt.Results[i]
		if of[c.Obligation] == nil {
			of[c.Obligation] = &Condition{
				Obligation: c.Obligation, Rule: c.Rule, Decoration: decoration(c.Term), Verdict: Proved, Explanation: []string{result.Method},
			}
			item.add(of[c.Obligation])
		}
		if own := of[c.Obligation]; result.Status != prover.Valid {
			own.Verdict, own.Reason, own.Explanation = Unproved, reasonInEquiv(attempt, result.Status), nil
			if c.Kind == lang.Termination && own.Reason != Timeout {
				own.Reason = Termination
			}
		}
	}
	for _, u := range attempt.Unmeasured {
		item.add(unmeasured(u))
	}
}

func reasonInEquiv(attempt *alignment.Attempt, status prover.Status) Reason {
	switch {
	case status == prover.Timeout:
		return Timeout
	case status == prover.Invalid && len(attempt.Repeating[0])+len(attempt.Repeating[1]) > 0:
		return WeakAnnotation
	}
	return Unknown
}

func newDifference(d *difference.Difference) *Difference {
	out := &Difference{
		Inputs: d.Inputs, Stdin: d.Stdin, Left: Ending(d.Outcomes[0]), Right: Ending(d.Outcomes[1]),
		Exception: d.Exception, Consumed: d.Consumed, Output: d.Output, Variables: d.Variables,
	}
	for _, c := range d.Commands {
		out.Commands = append(out.Commands, Command(c))
	}
	return out
}
