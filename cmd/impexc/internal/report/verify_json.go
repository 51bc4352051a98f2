package report

import (
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A Verification is the JSON body of the verify command.
type Verification struct {
	Verdict hoare.Verdict `json:"verdict"`
	Items   []Item        `json:"items"`
}

// Inferred is the JSON body of the infer command.
type Inferred struct {
	Verification
	Source string `json:"source"`
}

// An Item is the verdict on one thing in a file.
type Item struct {
	Path string         `json:"path"`
	Name string         `json:"name"`
	Kind hoare.ItemKind `json:"kind"`
	Position
	Verdict    hoare.Verdict `json:"verdict"`
	Reason     hoare.Reason  `json:"reason,omitempty"`
	Total      *bool         `json:"total,omitempty"`
	MayNotEnd  []Position    `json:"mayNotEnd,omitempty"`
	DependsOn  []string      `json:"dependsOn,omitempty"`
	Inferred   []Inference   `json:"inferred,omitempty"`
	Conditions []Condition   `json:"conditions"`
	Theorem    *Theorem      `json:"theorem,omitempty"`
	Equiv      *Equiv        `json:"equiv,omitempty"`
}

// An Inference is the clauses inferred for a loop or a recursive routine.
type Inference struct {
	Position
	Clauses []string `json:"clauses"`
}

func newInferences(source *lang.Source, all []hoare.Inference) []Inference {
	return converted(all, func(_ int, inferred hoare.Inference) Inference {
		return Inference{positionOf(source, inferred.At), inferred.Clauses}
	})
}

// A Condition is the verdict on one obligation.
type Condition struct {
	Obligation
	Verdict        hoare.Verdict   `json:"verdict"`
	Reason         hoare.Reason    `json:"reason,omitempty"`
	Explanation    []string        `json:"explanation,omitempty"`
	Counterexample *Counterexample `json:"counterexample,omitempty"`
	Weakness       *Weakness       `json:"weakness,omitempty"`
}

// An Obligation says where a condition comes from.
type Obligation struct {
	Kind lang.ObligationKind `json:"kind"`
	Position
	Text           string `json:"text"`
	Clause         string `json:"clause,omitempty"`
	Rule           string `json:"rule"`
	Decoration     string `json:"decoration"`
	Inferred       bool   `json:"inferred,omitempty"`
	InferredClause string `json:"inferredClause,omitempty"`
}

func newObligation(source *lang.Source, o lang.Obligation, rule, decoration, inferred string) Obligation {
	const longest = 1000
	text := abridged(inferred, longest)
	if hasText(o, rule, inferred) {
		text = excerptWithin(source, o.At, longest)
	}
	return Obligation{
		Kind: o.Kind, Position: positionOf(source, o.At), Text: text, Clause: excerptWithin(source, o.Clause, longest),
		Rule: rule, Decoration: decoration, Inferred: inferred != "", InferredClause: inferred,
	}
}

// A Counterexample is a run that breaks an annotation, and how to repeat it.
type Counterexample struct {
	Inputs    Values     `json:"inputs"`
	Replay    []string   `json:"replay"`
	Stdin     string     `json:"stdin"`
	Violation *Violation `json:"violation,omitempty"`
	Path      []Turn     `json:"path,omitempty"`
}

// NewVerification gathers the reports on some files. It is incomplete if
// others could not be verified.
func NewVerification(reports []*hoare.Report, incomplete bool, explain bool) Verification {
	v := Verification{Verdict: hoare.Proved, Items: []Item{}}
	for _, r := range reports {
		v.Verdict = v.Verdict.And(r.Verdict)
		for _, item := range r.Items {
			v.Items = append(v.Items, newItem(r.Source, item, explain))
		}
	}
	if incomplete {
		v.Verdict = errorWord
	}
	return v
}

// canBeTotal reports whether an item is a claim about runs, which may not end.
func canBeTotal(item *hoare.Item) bool {
	return item.Kind != hoare.EquivItem && item.Kind != hoare.TheoremItem
}

func newItem(source *lang.Source, item *hoare.Item, explain bool) Item {
	out := Item{
		Path: source.Path, Name: item.Name, Kind: item.Kind, Position: positionOf(source, item.Span),
		Verdict: item.Verdict, Reason: item.Reason, DependsOn: item.DependsOn, Conditions: []Condition{},
		Inferred: newInferences(source, item.Inferred), Theorem: newTheorem(source, item, explain), Equiv: newEquiv(source, item),
	}
	if canBeTotal(item) {
		out.Total = &item.Total
	}
	for _, span := range item.MayNotEnd {
		out.MayNotEnd = append(out.MayNotEnd, positionOf(source, span))
	}
	for _, c := range item.Conditions {
		condition := Condition{
			Obligation: newObligation(source, c.Obligation, c.Rule, c.Decoration, c.InferredClause), Verdict: c.Verdict, Reason: c.Reason,
			Weakness: newWeakness(source, c.Weakness),
		}
		if explain {
			condition.Explanation = c.Explanation
		}
		if x := c.Counterexample; x != nil {
			condition.Counterexample = &Counterexample{x.Inputs, append([]string{}, x.Replay...), x.Stdin, newViolation(source, x.Violation), newPath(source, x.Path)}
		}
		out.Conditions = append(out.Conditions, condition)
	}
	return out
}
