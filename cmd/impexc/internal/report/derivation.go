package report

import (
	"cmp"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/vcgen"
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

// stepPaths returns the path of each assertion of a proof.
func stepPaths(proof *vcgen.Proof) []*vcgen.Hypothesis {
	paths := []*vcgen.Hypothesis{proof.Start.Path}
	for _, step := range proof.Steps {
		if paths = append(paths, step.Before.Path); step.After != nil {
			paths = append(paths, step.After.Path)
		}
		for _, exit := range step.Raised {
			paths = append(paths, exit.Path)
		}
	}
	return paths
}

// A situation is what tells two assertions apart.
type situation struct {
	path  *vcgen.Hypothesis
	state *vcgen.State
}

// A deriver builds the Derivation of a Listing.
type deriver struct {
	*lister
	out   *Derivation
	names map[situation]string
}

func (l *lister) derive() *Derivation {
	d := deriver{l, &Derivation{Judgements: []Judgement{}, Contract: []string{}}, map[situation]string{}}
	d.assertion(l.proof.Start, nil)
	var open []*vcgen.Step // the steps around the next one
	for _, step := range l.proof.Steps {
		base := &l.proof.Start
		if open = open[:min(step.Depth, len(open))]; len(open) > 0 {
			base = &open[len(open)-1].Before
		}
		open = append(open, step)
		d.out.Judgements = append(d.out.Judgements, d.judgement(step, base))
	}
	d.attribute()
	return d.out
}

func (d deriver) judgement(step *vcgen.Step, base *vcgen.Point) Judgement {
	j := Judgement{
		Position: positionOf(d.source, step.Term.Span), Depth: step.Depth, Decoration: decoration(step.Term.Effects),
		Pre: d.assertion(step.Before, base), Command: firstLine(d.source, step.Term.Span), Post: "false",
		Raises: []Raise{}, Rules: []string{}, Conditions: []string{},
	}
	if ghost := d.proof.Ghost(step); ghost != "" {
		j.Command, j.Inferred = ghost, true
	}
	if step.After != nil {
		j.Post = d.assertion(*step.After, &step.Before)
	}
	for _, exit := range step.Raised {
		var payload []string
		for _, v := range exit.Payload() {
			payload = append(payload, d.formula(v))
		}
		name := exit.Exception.Name
		if len(payload) > 0 {
			name += "(" + strings.Join(payload, ", ") + ")"
		}
		j.Raises = append(j.Raises, Raise{name, d.assertion(exit.Point, &step.Before)})
	}
	for _, rule := range step.Rules {
		j.Rules = append(j.Rules, rule.String())
	}
	return j
}

// firstLine stands for a command, whose inner commands have judgements of their own.
func firstLine(source *lang.Source, span lang.Span) string {
	if end := strings.IndexByte(source.Text[span.Start:span.End], '\n'); end >= 0 {
		return quoted(source, lang.Span{Start: span.Start, End: span.Start + end}) + " …"
	}
	return quoted(source, span)
}

// assertion names a point. A new one is told by how it differs from base,
// which is nil for the start and otherwise already has a name.
func (d deriver) assertion(p vcgen.Point, base *vcgen.Point) string {
	if name, ok := d.names[situation{p.Path, p.State}]; ok {
		return name
	}
	a := Assertion{Name: "A" + strconv.Itoa(len(d.names)), Hypotheses: d.ranges[p.Path], Values: []Definition{}}
	var earlier *vcgen.State
	if base != nil {
		a.Base, earlier = d.names[situation{base.Path, base.State}], base.State
	}
	changed := p.State.Since(earlier)
	slices.SortFunc(changed, func(a, b vcgen.Binding) int { return cmp.Compare(a.Location.Index(), b.Location.Index()) })
	for _, b := range changed {
		if base != nil || b.Location.Var != nil && b.Value.Op != formula.OpSymbol {
			a.Values = append(a.Values, Definition{b.Location.Name, d.formula(b.Value)})
		}
	}
	d.names[situation{p.Path, p.State}], d.out.Assertions = a.Name, append(d.out.Assertions, a)
	return a.Name
}

// attribute gives each condition to the innermost command around its place.
// A transparent procedure has a judgement for each call, and those take the
// copies of a condition in turn.
func (d deriver) attribute() {
	judgementsAt := map[lang.Span][]int{}
	for i, step := range d.proof.Steps {
		if !d.out.Judgements[i].Inferred { // such a ghost has the span of its loop's conditions
			judgementsAt[step.Term.Span] = append(judgementsAt[step.Term.Span], i)
		}
	}
	commands := slices.SortedFunc(maps.Keys(judgementsAt), func(a, b lang.Span) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(b.End, a.End))
	})
	type original struct {
		lang.Obligation
		inferred string // tells apart the clauses that share a span
	}
	copies := map[original]int{}
	for i, c := range d.proof.Conditions {
		around := sort.Search(len(commands), func(i int) bool { return commands[i].Start > c.At.Start }) - 1
		for around >= 0 && commands[around].End < c.At.End {
			around--
		}
		owner := &d.out.Contract
		if around >= 0 && c.Kind != lang.NoEscape {
			candidates := judgementsAt[commands[around]]
			of := original{c.Obligation, d.proof.Clauses[c]}
			owner = &d.out.Judgements[candidates[min(copies[of], len(candidates)-1)]].Conditions
			copies[of]++
		}
		*owner = append(*owner, d.Conditions[i].Name)
	}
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
		remark := "line " + strconv.Itoa(j.Line) + " @ " + j.Decoration
		if len(j.Rules) > 0 {
			remark += " by " + strings.Join(j.Rules, ", ")
		}
		if len(j.Conditions) > 0 {
			remark += "; leaves " + strings.Join(j.Conditions, ", ")
		}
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

// outcomes is "Q | T1: R1, T2: R2".
func (j Judgement) outcomes() string {
	text, separator := j.Post, " | "
	for _, r := range j.Raises {
		text, separator = text+separator+r.Exception+": "+r.Post, ", "
	}
	return text
}
