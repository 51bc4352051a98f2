package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// Listings is the JSON body of the vc command.
type Listings struct {
	Items []*Listing `json:"items"`
}

// A Listing holds the conditions of one routine. Each definition and each
// hypothesis stands in it once, and is referred to by name.
type Listing struct {
	Name           string         `json:"name"`
	Kind           hoare.ItemKind `json:"kind"`
	Decoration     string         `json:"decoration"`
	BodyDecoration string         `json:"bodyDecoration"`
	Inferred       []Inference    `json:"inferred,omitempty"`
	Unknowns       []Unknowns     `json:"unknowns"`
	Definitions    []Definition   `json:"definitions"`
	Hypotheses     []Hypothesis   `json:"hypotheses"`
	Conditions     []Sequent      `json:"conditions"`
	Derivation     *Derivation    `json:"derivation,omitempty"`
}

// Unknowns are the symbols for what a loop or a call writes.
type Unknowns struct {
	Names  []string `json:"names"`
	Origin string   `json:"origin"`
	Position
}

// A Definition names an intermediate value.
type Definition struct {
	Name    string `json:"name"`
	Formula string `json:"formula"`
}

// A Hypothesis is a named fact, and where it comes from.
type Hypothesis struct {
	Definition
	Origin   string `json:"origin"`
	Line     int    `json:"line,omitempty"`
	Inferred bool   `json:"inferred,omitempty"`
}

func (h Hypothesis) origin() string { return markedIf(h.Inferred, h.Origin) }

// markedIf starts the remark on something that was inferred with that word.
func markedIf(inferred bool, remark string) string {
	if inferred {
		return "inferred; " + remark
	}
	return remark
}

// A Sequent is a condition: its goal must follow from its hypotheses.
type Sequent struct {
	Name string `json:"name"`
	Obligation
	Hypotheses Ranges `json:"hypotheses"`
	Goal       string `json:"goal"`
	Script     string `json:"script,omitempty"` // the file that --smt wrote

	claim  string
	ofBody bool // its rule was applied to the routine's whole body
}

func (s Sequent) text() string { return strings.TrimSpace(s.Hypotheses.String() + " ⊢ " + s.Goal) }

// origin names the rule that made it, and keeps the decoration of a body from
// being read as the routine's.
func (s Sequent) origin() string {
	rule := "rule " + s.Rule
	if s.ofBody {
		rule += ", body"
	}
	return markedIf(s.Inferred, rule+" @ "+s.Decoration)
}

// Ranges name hypotheses by their numbers, as pairs of a first and a last.
type Ranges [][2]int

func (ranges Ranges) String() string {
	parts := make([]string, len(ranges))
	for i, r := range ranges {
		if parts[i] = hypothesisName(r[0]); r[1] > r[0] {
			parts[i] += "–" + hypothesisName(r[1])
		}
	}
	return strings.Join(parts, ", ")
}

func hypothesisName(number int) string { return "h" + strconv.Itoa(number) }

// newRanges converts the half-open ranges of indices that package hoare gives.
func newRanges(indices [][2]int) Ranges {
	return converted(indices, func(_ int, r [2]int) [2]int { return [2]int{r[0] + 1, r[1]} })
}

// NewListings describes the proofs of a file, and numbers their conditions throughout.
func NewListings(source *lang.Source, proofs []*hoare.Proof) []*Listing {
	conditions := 0
	return converted(proofs, func(_ int, proof *hoare.Proof) *Listing {
		l := newListing(source, proof, conditions)
		conditions += len(proof.Conditions)
		return l
	})
}

func newListing(source *lang.Source, proof *hoare.Proof, before int) *Listing {
	r := proof.Routine
	l := &Listing{
		Name: r.Name, Kind: routineKind(r), Decoration: routineDecoration(r), BodyDecoration: decoration(r.Body.Effects),
		Inferred: newInferences(source, proof.Inferred), Definitions: newDefinitions(proof.Definitions),
	}
	l.Unknowns = converted(proof.Unknowns, func(_ int, u hoare.Unknowns) Unknowns {
		return Unknowns{u.Names, u.Origin, positionOf(source, u.At)}
	})
	l.Hypotheses = converted(proof.Hypotheses, func(i int, h hoare.Hypothesis) Hypothesis {
		named := Hypothesis{Definition: Definition{hypothesisName(i + 1), h.Formula}, Origin: h.Origin, Inferred: h.Inferred}
		if h.At != (lang.Span{}) {
			named.Line = positionOf(source, h.At).Line
		}
		return named
	})
	l.Conditions = converted(proof.Conditions, func(i int, c hoare.Sequent) Sequent {
		return Sequent{
			Name: "vc" + strconv.Itoa(before+i+1), Obligation: newObligation(source, c.Obligation, c.Rule, c.Decoration, c.InferredClause),
			Hypotheses: newRanges(c.Hypotheses), Goal: c.Goal,
			claim: claim(source, c.Obligation, c.Rule, c.InferredClause), ofBody: c.OfBody,
		}
	})
	if proof.Derivation != nil {
		l.Derivation = newDerivation(source, proof.Derivation, l.Conditions)
	}
	return l
}

func newDefinitions(definitions []hoare.Definition) []Definition {
	return converted(definitions, func(_ int, d hoare.Definition) Definition { return Definition{d.Name, d.Formula} })
}

func (l *Listing) title() string { return string(l.Kind) + " " + l.Name }

// Listing writes the conditions of a routine.
func (p *Printer) Listing(l *Listing) {
	p.Linef("%s @ %s: %s", styled{bold, l.title()}, l.Decoration, counted(len(l.Conditions), "condition"))
	p.section("inferred", len(l.Inferred))
	for _, inferred := range l.Inferred {
		for _, clause := range inferred.Clauses {
			p.annotated(clause, "line "+strconv.Itoa(inferred.Line))
		}
	}
	p.section("unknowns", len(l.Unknowns))
	for _, u := range l.Unknowns {
		p.annotated(strings.Join(u.Names, ", "), fmt.Sprintf("written by the %s at line %d", u.Origin, u.Line))
	}
	p.section("definitions", len(l.Definitions))
	for _, d := range l.Definitions {
		p.Linef("    %s := %s", d.Name, d.Formula)
	}
	p.section("hypotheses", len(l.Hypotheses))
	nameWidth := len(hypothesisName(len(l.Hypotheses)))
	for _, h := range l.Hypotheses {
		origin := h.origin()
		if h.Line > 0 {
			origin += ", line " + strconv.Itoa(h.Line)
		}
		p.annotated(padded(h.Name, nameWidth)+"  "+h.Formula, origin)
	}
	p.section("conditions", len(l.Conditions))
	for _, c := range l.Conditions {
		p.annotated(fmt.Sprintf("%s  %s at %s: %s", c.Name, c.Kind, c.Position, c.claim), c.origin())
		p.Linef("    %s  %s", padded("", len(c.Name)), c.text())
	}
	if l.Derivation != nil {
		p.derivation(l.Derivation)
	}
}

func (p *Printer) section(title string, entries int) {
	if entries > 0 {
		p.Linef("  %s", styled{bold, title})
	}
}

// annotated writes an entry of a section, with a remark in the margin.
func (p *Printer) annotated(text, remark string) {
	const margin = 56
	p.Linef("    %s  %s", padded(text, margin), styled{faint, "// " + remark})
}
