package hoare

import (
	"cmp"
	"context"
	"slices"

	"github.com/impexc/impexc/internal/search/alignment"
	"github.com/impexc/impexc/internal/search/annotate"
	"github.com/impexc/impexc/internal/search/prover"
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

// An equivalence is an equiv on its way to a verdict.
type equivalence struct {
	*semantics.Equivalence
	relied map[*semantics.Routine]*triple // by the routines of its own Program
	result *alignment.Result
}

// planEquivalences translates the equivs asked for, and includes the functions
// and lemmas that they may rely on.
func (f *verification) planEquivalences() (err error) {
	program := f.theory.Program
	for _, decl := range program.Syntax.Equivs {
		if !f.asks(decl.Name) {
			continue
		}
		e := &equivalence{Equivalence: semantics.TranslateEquiv(program.Syntax, decl), relied: map[*semantics.Routine]*triple{}}
		for _, r := range alignment.Relied(e.Equivalence) {
			i := slices.IndexFunc(program.Routines, func(own *semantics.Routine) bool { return own.Proc == r.Proc && own.Function == r.Function })
			if e.relied[r], err = f.include(program.Routines[i]); err != nil {
				return err
			}
		}
		f.equivs = append(f.equivs, e)
	}
	return nil
}

func (f *verification) equivalences(ctx context.Context) (items []*Item, err error) {
	options := alignment.Options{Timeout: f.options.Timeout, Seed: f.options.Seed, NoInfer: f.options.NoInfer}
	if !f.options.NoInfer {
		options.Propose = annotate.Coupling
	}
	if err := inParallel(ctx, f.Verifier, f.equivs, func(ctx context.Context, e *equivalence) (err error) {
		e.result, err = alignment.Decide(ctx, f.pool, e.Equivalence, options)
		return err
	}); err != nil {
		return nil, err
	}
	for _, e := range f.equivs {
		item := e.ownVerdict()
		if item.Verdict == Proved {
			if item.DependsOn = f.unprovedUnder(ctx, e); len(item.DependsOn) > 0 {
				item.Verdict, item.Reason = Unproved, Depends
			}
		}
		items = append(items, item)
	}
	return items, nil
}

// vacuousEquivalences warns of each equiv whose precondition is shown to be false.
func (f *verification) vacuousEquivalences(ctx context.Context) (warnings []lang.Diagnostic, err error) {
	for _, e := range f.equivs {
		if !e.result.Proved() {
			continue
		}
		vacuous, err := f.unreachable(ctx, e.result.Start.Path)
		if err != nil {
			return nil, err
		}
		if requires := e.Program.Main.Requires; vacuous && len(requires) > 0 {
			warnings = append(warnings, lang.Diagnostic{
				Severity: lang.SeverityWarning, Code: "vacuous", Source: e.Program.Syntax.Source, Span: spanning(requires),
				Message: "no state meets this precondition, so the proof of " + e.Decl.Name + " says nothing",
			})
		}
	}
	return warnings, nil
}

// unprovedUnder names what the proof of e relies on and is not proved.
func (f *verification) unprovedUnder(ctx context.Context, e *equivalence) (names []string) {
	for _, r := range e.result.Uses {
		for _, t := range f.reach(e.relied[r]) {
			if !slices.Contains(names, t.Routine.Name) && f.ownVerdict(ctx, t).Verdict != Proved {
				names = append(names, t.Routine.Name)
			}
		}
	}
	return names
}

// ownVerdict judges e as if all that it relies on were proved.
func (e *equivalence) ownVerdict() *Item {
	item := &Item{Name: e.Decl.Name, Kind: EquivItem, Span: e.Decl.NameSpan, Verdict: Proved, Equiv: &EquivResult{}}
	a, b := e.Left.Effects, e.Right.Effects
	both := semantics.Effects{State: max(a.State, b.State), Exceptions: max(a.Exceptions, b.Exceptions)}
	claim := &Condition{
		Obligation: lang.Obligation{Kind: Equivalence, At: item.Span}, Rule: e.Decl.Relation.String(), Decoration: both.String(), Verdict: Proved,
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
	var conditions []*Condition
	of := map[lang.Obligation]*Condition{}
	for i, c := range attempt.Conditions {
		result := attempt.Results[i]
		if of[c.Obligation] == nil {
			of[c.Obligation] = &Condition{
				Obligation: c.Obligation, Rule: c.Rule, Decoration: decoration(c.Term), Verdict: Proved, Explanation: []string{result.Method},
			}
			conditions = append(conditions, of[c.Obligation])
		}
		if own := of[c.Obligation]; result.Status != prover.Valid {
			own.Verdict, own.Reason, own.Explanation = Unproved, reasonInEquiv(attempt, result.Status), nil
			if c.Kind == lang.Termination && own.Reason != Timeout {
				own.Reason = Termination
			}
		}
	}
	for _, u := range attempt.Unmeasured {
		conditions = append(conditions, &Condition{
			Obligation: lang.Obligation{Kind: lang.Termination, At: u.Term.Span},
			Rule:       u.Term.Kind.String(), Decoration: decoration(u.Term), Verdict: Unproved, Reason: Termination,
		})
	}
	for _, c := range conditions {
		item.add(c)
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

func newDifference(d *alignment.Difference) *Difference {
	out := &Difference{
		Inputs: d.Inputs, Stdin: d.Stdin, Left: Ending(d.Outcomes[0]), Right: Ending(d.Outcomes[1]),
		Exception: d.Exception, Consumed: d.Consumed, Output: d.Output, Variables: d.Variables,
	}
	for _, c := range d.Commands {
		out.Commands = append(out.Commands, Command(c))
	}
	return out
}
