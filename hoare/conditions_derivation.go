package hoare

// This file writes the steps of a proof as Hoare judgements.

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/lang"
)

// A Derivation shows how the Hoare rules lead to the conditions of a Proof.
// Assertions and conditions are referred to by their indices in
// Derivation.Assertions and Proof.Conditions.
type Derivation struct {
	Assertions []Assertion // the first holds where the body begins
	Judgements []Judgement // one for each command, outer ones first
	Contract   []int       // the conditions that hold the whole body to its contract
}

// An Assertion says that some hypotheses hold, and what each location holds.
type Assertion struct {
	Hypotheses [][2]int // as in a Sequent
	// Values are those of the locations that differ from the assertion Base.
	// For the first, Base is -1 and any other location holds the symbol of its
	// own name.
	Values []Definition
	Base   int
}

// A Judgement is {Pre} command {Post | Raises}.
type Judgement struct {
	At lang.Span // the command, unless it is an InferredGhost
	// InferredGhost is the text of the command if inference put it in.
	InferredGhost string
	Depth         int // how many judgements enclose it
	Pre           int
	Post          int // -1 if the command cannot end normally
	Raises        []Raise
	Decoration    string   // (s,e) of the command's term
	Rules         []string // applied to its own constructors, not to those of inner commands
	Conditions    []int    // those that the rules leave
}

// A Raise is a way for an exception to leave a command.
type Raise struct {
	Exception string
	Payload   []string // a formula for each value that it carries
	Post      int      // the assertion that holds then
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

// A deriver builds the Derivation of a Proof.
type deriver struct {
	*lister
	out   *Derivation
	index map[situation]int
}

func (l *lister) derive() *Derivation {
	d := deriver{l, &Derivation{Judgements: make([]Judgement, 0, len(l.proof.Steps))}, map[situation]int{}}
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
		At: step.Term.Span, InferredGhost: d.proof.inferred.Ghost(step), Depth: step.Depth,
		Pre: d.assertion(step.Before, base), Post: -1, Decoration: decoration(step.Term),
	}
	if step.After != nil {
		j.Post = d.assertion(*step.After, &step.Before)
	}
	for _, exit := range step.Raised {
		var payload []string
		for _, v := range exit.Payload() {
			payload = append(payload, d.formula(v))
		}
		j.Raises = append(j.Raises, Raise{exit.Exception.Name, payload, d.assertion(exit.Point, &step.Before)})
	}
	for _, rule := range step.Rules {
		j.Rules = append(j.Rules, rule.String())
	}
	return j
}

// assertion returns the index of a point. A new one is told by how it differs
// from base, which is nil for the start and otherwise already has an index.
func (d deriver) assertion(p vcgen.Point, base *vcgen.Point) int {
	index, known := d.index[situation{p.Path, p.State}]
	if known {
		return index
	}
	a := Assertion{Hypotheses: d.ranges[p.Path], Base: -1}
	var earlier *vcgen.State
	if base != nil {
		a.Base, earlier = d.index[situation{base.Path, base.State}], base.State
	}
	changed := p.State.Since(earlier)
	slices.SortFunc(changed, func(a, b vcgen.Binding) int { return cmp.Compare(a.Location.Index(), b.Location.Index()) })
	for _, b := range changed {
		if base != nil || b.Location.Var != nil && b.Value.Op != formula.OpSymbol {
			a.Values = append(a.Values, Definition{b.Location.Name, d.formula(b.Value)})
		}
	}
	index = len(d.out.Assertions)
	d.index[situation{p.Path, p.State}], d.out.Assertions = index, append(d.out.Assertions, a)
	return index
}

// attribute gives each condition to the innermost command around its place.
// A transparent procedure has a judgement for each call, and those take the
// copies of a condition in turn.
func (d deriver) attribute() {
	judgementsAt := map[lang.Span][]int{}
	for i, step := range d.proof.Steps {
		if d.out.Judgements[i].InferredGhost == "" { // such a ghost has the span of its loop's conditions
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
			of := original{c.Obligation, d.proof.inferred.Clauses[c]}
			owner = &d.out.Judgements[candidates[min(copies[of], len(candidates)-1)]].Conditions
			copies[of]++
		}
		*owner = append(*owner, i)
	}
}
