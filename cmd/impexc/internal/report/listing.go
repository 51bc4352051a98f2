package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/vcgen"
	"github.com/impexc/impexc/internal/search/annotate"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Listings is the JSON body of the vc command.
type Listings struct {
	Items []*Listing `json:"items"`
}

// A Listing holds the conditions of one routine. Each definition and each
// hypothesis stands in it once, and is referred to by name.
type Listing struct {
	Name           string       `json:"name"`
	Kind           string       `json:"kind"`
	Decoration     string       `json:"decoration"`
	BodyDecoration string       `json:"bodyDecoration"`
	Inferred       []Inference  `json:"inferred,omitempty"`
	Unknowns       []Unknowns   `json:"unknowns"`
	Definitions    []Definition `json:"definitions"`
	Hypotheses     []Hypothesis `json:"hypotheses"`
	Conditions     []Sequent    `json:"conditions"`
	Derivation     *Derivation  `json:"derivation,omitempty"`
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

// A lister builds one Listing.
type lister struct {
	*Listing
	source *lang.Source
	proof  *annotate.Proof
	shown  map[*formula.Term]*formula.Term // what is written for each term so far
	cases  int
	ranges map[*vcgen.Hypothesis]Ranges // of the path that each hypothesis ends
}

// NewListing describes a proof, with its Hoare derivation if that is asked
// for. Its conditions are numbered on from those that came before in the file.
func NewListing(source *lang.Source, proof *annotate.Proof, before int, derivation bool) *Listing {
	r := proof.Written
	l := &lister{
		Listing: &Listing{
			Name: r.Name, Kind: routineKind(r), Decoration: routineDecoration(r), BodyDecoration: decoration(r.Body.Effects),
			Unknowns: []Unknowns{}, Definitions: []Definition{}, Hypotheses: []Hypothesis{}, Conditions: []Sequent{},
		},
		source: source, proof: proof, shown: map[*formula.Term]*formula.Term{}, ranges: map[*vcgen.Hypothesis]Ranges{nil: {}},
	}
	for _, a := range proof.Annotations {
		l.Inferred = append(l.Inferred, Inference{positionOf(source, a.Owner.Where()), a.Lines()})
	}
	var paths []*vcgen.Hypothesis
	for _, c := range proof.Conditions {
		paths = append(paths, c.Path)
	}
	if derivation {
		paths = append(paths, stepPaths(proof.Proof)...)
	}
	l.number(paths)
	for i, c := range proof.Conditions {
		inferred := proof.Clauses[c]
		l.Conditions = append(l.Conditions, Sequent{
			Name: "vc" + strconv.Itoa(before+i+1), Obligation: newObligation(source, c.Obligation, c.Rule, decoration(c.Term.Effects), inferred),
			Hypotheses: l.ranges[c.Path], Goal: l.formula(c.Goal), claim: claim(source, c.Obligation, c.Rule, inferred), ofBody: c.Term == proof.Routine.Body,
		})
	}
	if derivation {
		l.Derivation = l.derive()
	}
	l.unknowns()
	return l.Listing
}

func routineKind(r *semantics.Routine) string {
	if r.Function != nil {
		return "function"
	}
	return [...]string{lang.MainProgram: "triple", lang.Procedure: "proc", lang.Lemma: "lemma"}[r.Proc.Kind]
}

// decoration is the pair (s,e), without the marks.
func decoration(e *semantics.Effects) string { return fmt.Sprintf("(%d,%d)", e.State, e.Exceptions) }

// routineDecoration is the one that heads r's term: what its callers see.
// Nothing calls the main program, whose own variables are the state.
func routineDecoration(r *semantics.Routine) string {
	if r.Proc != nil && r.Proc.Kind == lang.MainProgram {
		return decoration(r.Body.Effects)
	}
	return decoration(r.Effects)
}

// number names the hypotheses of paths, which form a tree. Numbering the
// largest subtree first (a heavy-path decomposition) leaves each path with a
// logarithmic number of ranges.
func (l *lister) number(paths []*vcgen.Hypothesis) {
	children := map[*vcgen.Hypothesis][]*vcgen.Hypothesis{}
	size := map[*vcgen.Hypothesis]int{}
	for _, h := range paths {
		for ; h != nil && size[h] == 0; h = h.Earlier {
			size[h], children[h.Earlier] = 1, append(children[h.Earlier], h)
		}
	}
	var weigh, name func(*vcgen.Hypothesis)
	weigh = func(h *vcgen.Hypothesis) {
		for _, child := range children[h] {
			weigh(child)
			size[h] += size[child]
		}
	}
	name = func(h *vcgen.Hypothesis) {
		slices.SortStableFunc(children[h], func(a, b *vcgen.Hypothesis) int { return cmp.Compare(size[b], size[a]) })
		for _, child := range children[h] {
			l.hypothesis(child)
			name(child)
		}
	}
	weigh(nil)
	name(nil)
}

// hypothesis gives h the next number. The one before it on its path has its own.
func (l *lister) hypothesis(h *vcgen.Hypothesis) {
	number := len(l.Hypotheses) + 1
	named := Hypothesis{Definition: Definition{hypothesisName(number), l.formula(h.Formula)}, Origin: h.Origin}
	if h.Span != (lang.Span{}) {
		named.Line, named.Inferred = positionOf(l.source, h.Span).Line, l.proof.Covers(h.Span)
	}
	l.Hypotheses = append(l.Hypotheses, named)

	ranges := slices.Clone(l.ranges[h.Earlier])
	if last := len(ranges) - 1; last >= 0 && ranges[last][1] == number-1 {
		ranges[last][1] = number
	} else {
		ranges = append(ranges, [2]int{number, number})
	}
	l.ranges[h] = ranges
}

// formula writes t, and lists the definitions that it needs.
func (l *lister) formula(t *formula.Term) string { return l.shorten(t).String() }

// shorten lists each name in t once. It also names conditional values, such as
// the payload of an exception with many throws, which many formulas may repeat.
func (l *lister) shorten(t *formula.Term) *formula.Term {
	short, ok := l.shown[t]
	if ok {
		return short
	}
	if t.Op == formula.OpNamed {
		short = t
		l.define(t.Name, t.Definition().MapArgs(l.shorten))
	} else if short = t.MapArgs(l.shorten); short.Op == formula.OpIte && short.Sort != formula.BoolSort && short.Closed() {
		l.cases++
		name := "case." + strconv.Itoa(l.cases)
		l.define(name, short)
		short = formula.Symbol(name, short.Sort)
	}
	l.shown[t] = short
	return short
}

func (l *lister) define(name string, t *formula.Term) {
	l.Definitions = append(l.Definitions, Definition{name, t.String()})
}

// unknowns explains the symbols of loops and calls that the listing mentions.
func (l *lister) unknowns() {
	for _, cut := range l.proof.Cuts {
		var names []string
		for _, b := range cut.Forgotten {
			if l.shown[b.Value] != nil {
				names = append(names, b.Value.String())
			}
		}
		if len(names) > 0 {
			l.Unknowns = append(l.Unknowns, Unknowns{names, cut.Term.Kind.String(), positionOf(l.source, cut.Term.Span)})
		}
	}
}

// Listing writes the conditions of a routine.
func (p *Printer) Listing(l *Listing) {
	title := l.Kind + " " + l.Name
	p.Linef("%s @ %s: %s", styled{bold, title}, l.Decoration, counted(len(l.Conditions), "condition"))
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
		p.Linef("    %s  %s", padded("", len(c.Name)), strings.TrimSpace(c.Hypotheses.String()+" ⊢ "+c.Goal))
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
