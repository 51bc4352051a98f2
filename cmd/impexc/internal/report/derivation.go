package report

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A Derivation is a Hoare proof: a judgement for each command, outer ones first.
type Derivation struct {
	Assertions []Assertion `json:"assertions"`
	Judgements []Judgement `json:"judgements"`
	// Contract names the conditions that hold the whole body to its contract.
	Contract []string `json:"contract"`
}

// An Assertion says that some hypotheses hold, and what each location holds.
// That is what it holds in Base, or else the symbol of its own name, but for Values.
type Assertion struct {
	Name       string       `json:"name"`
	Hypotheses Ranges       `json:"hypotheses"`
	Base       string       `json:"base,omitempty"`
	Values     []Definition `json:"values"`
}

// A Judgement is {Pre} Command {Post | Raises}.
type Judgement struct {
	Position
	Depth      int      `json:"depth"`
	Pre        string   `json:"pre"`
	Command    string   `json:"command"`
	Post       string   `json:"post"`
	Raises     []Raise  `json:"raises"`
	Decoration string   `json:"decoration"`
	Rules      []string `json:"rules"`
	Conditions []string `json:"conditions"`
	Inferred   bool     `json:"inferred,omitempty"` // the command is a ghost that inference put in
}

// A Raise is the assertion that holds where a command throws an exception.
type Raise struct {
	Exception string `json:"exception"`
	Post      string `json:"post"`
}

func assertionName(index int) string { return "A" + strconv.Itoa(index) }

func newDerivation(source *lang.Source, d *hoare.Derivation, conditions []Sequent) *Derivation {
	conditionName := func(_, index int) string { return conditions[index].Name }
	return &Derivation{
		Assertions: converted(d.Assertions, newAssertion),
		Judgements: converted(d.Judgements, func(_ int, j hoare.Judgement) Judgement {
			return newJudgement(source, j, converted(j.Conditions, conditionName))
		}),
		Contract: converted(d.Contract, conditionName),
	}
}

func newAssertion(index int, a hoare.Assertion) Assertion {
	named := Assertion{Name: assertionName(index), Hypotheses: newRanges(a.Hypotheses), Values: newDefinitions(a.Values)}
	if a.Base >= 0 {
		named.Base = assertionName(a.Base)
	}
	return named
}

func newJudgement(source *lang.Source, j hoare.Judgement, conditions []string) Judgement {
	named := Judgement{
		Position: positionOf(source, j.At), Depth: j.Depth, Decoration: j.Decoration,
		Pre: assertionName(j.Pre), Command: cmp.Or(j.InferredGhost, firstLine(source, j.At)), Post: "false",
		Raises: converted(j.Raises, newRaise), Rules: append([]string{}, j.Rules...), Conditions: conditions, Inferred: j.InferredGhost != "",
	}
	if j.Post >= 0 {
		named.Post = assertionName(j.Post)
	}
	return named
}

func newRaise(_ int, r hoare.Raise) Raise {
	name := r.Exception
	if len(r.Payload) > 0 {
		name += "(" + strings.Join(r.Payload, ", ") + ")"
	}
	return Raise{name, assertionName(r.Post)}
}

// firstLine stands for a command, whose inner commands have judgements of their own.
func firstLine(source *lang.Source, span lang.Span) string {
	if end := strings.IndexByte(source.Text[span.Start:span.End], '\n'); end >= 0 {
		return quoted(source, lang.Span{Start: span.Start, End: span.Start + end}) + " …"
	}
	return quoted(source, span)
}

func (p *Printer) derivation(d *Derivation) {
	p.section("assertions", len(d.Assertions))
	nameWidth := len(d.Assertions[len(d.Assertions)-1].Name)
	for _, a := range d.Assertions {
		p.Linef("    %s  %s", padded(a.Name, nameWidth), a.describe())
	}
	p.section("derivation", len(d.Judgements)+len(d.Contract))
	for _, j := range d.Judgements {
		indent := indentation(j.Depth)
		p.Linef("    %s%s %s %s", indent, styled{green, "{" + j.Pre + "}"}, j.Command, styled{green, "{" + j.outcomes() + "}"})
		remark := "line " + strconv.Itoa(j.Line) + " " + j.justification()
		p.Linef("    %s  %s", indent, styled{faint, "// " + markedIf(j.Inferred, remark)})
	}
	if len(d.Contract) > 0 {
		p.Linef("    the contract follows by consequence, which leaves %s", strings.Join(d.Contract, ", "))
	}
}

func (a Assertion) describe() string {
	values := make([]string, len(a.Values))
	for i, v := range a.Values {
		values[i] = v.Name + " = " + v.Formula
	}
	state := "the state at entry"
	if a.Base != "" {
		state = "the state of " + a.Base
	}
	if len(values) > 0 {
		state += " with " + strings.Join(values, ", ")
	}
	return cmp.Or(a.Hypotheses.String(), "true") + "; " + state
}

// justification has the decoration, the rules, and the conditions that they leave.
func (j Judgement) justification() string {
	text := "@ " + j.Decoration
	if len(j.Rules) > 0 {
		text += " by " + strings.Join(j.Rules, ", ")
	}
	if len(j.Conditions) > 0 {
		text += "; leaves " + strings.Join(j.Conditions, ", ")
	}
	return text
}

// outcomes is "Q | T1: R1, T2: R2".
func (j Judgement) outcomes() string {
	text, separator := j.Post, " | "
	for _, r := range j.Raises {
		text, separator = text+separator+r.Exception+": "+r.Post, ", "
	}
	return text
}
