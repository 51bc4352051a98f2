package report

// This file lays terms and proofs out as rows that know their source, for a
// reader who can point at them.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Place is a lang.Span in JSON. The zero Place is nowhere.
type Place [2]int

// PlaceOf converts a span.
func PlaceOf(span lang.Span) Place { return Place{span.Start, span.End} }

// A Sheet shows one routine or theorem.
type Sheet struct {
	Name   string  `json:"name"`
	Title  string  `json:"title"`
	At     Place   `json:"at,omitzero"`
	Groups []Group `json:"groups,omitempty"`
}

// A Group is some rows of one sort.
type Group struct {
	Title string `json:"title,omitempty"`
	Rows  []Row  `json:"rows"`
}

// A Row is a line of a Sheet. Pre and Post are assertions around its Text.
type Row struct {
	Label  string              `json:"label,omitempty"`
	Indent int                 `json:"indent,omitempty"`
	Pre    string              `json:"pre,omitempty"`
	Text   string              `json:"text"`
	Post   string              `json:"post,omitempty"`
	Note   string              `json:"note,omitempty"`
	Kind   lang.ObligationKind `json:"kind,omitempty"` // of a condition
	At     Place               `json:"at,omitzero"`
}

func (s *Sheet) add(title string, rows []Row) {
	if len(rows) > 0 {
		s.Groups = append(s.Groups, Group{title, rows})
	}
}

// placeOfLine covers a line without its indentation.
func placeOfLine(source *lang.Source, number int) Place {
	if number < 1 {
		return Place{}
	}
	start := 0
	for range number - 1 {
		start += strings.IndexByte(source.Text[start:], '\n') + 1
	}
	line := source.Line(number)
	return Place{start + len(line) - len(strings.TrimLeft(line, " \t")), start + len(line)}
}

func placeOfRoutine(r *semantics.Routine) Place {
	if r.Function != nil {
		return PlaceOf(r.Function.Span)
	}
	return PlaceOf(r.Proc.Span)
}

// ProofSheets show the conditions of each proof or, if it has one, its derivation.
func ProofSheets(source *lang.Source, proofs []*hoare.Proof) []Sheet {
	return converted(NewListings(source, proofs), func(i int, l *Listing) Sheet { return proofSheet(source, proofs[i], l) })
}

func proofSheet(source *lang.Source, proof *hoare.Proof, l *Listing) Sheet {
	sheet := Sheet{Name: l.Name, Title: l.title() + " @ " + l.Decoration, At: placeOfRoutine(proof.Routine)}
	var inferred, conditions, hypotheses, definitions []Row
	for i, inference := range l.Inferred {
		for _, clause := range inference.Clauses {
			inferred = append(inferred, Row{Text: clause, Note: "line " + strconv.Itoa(inference.Line), At: PlaceOf(proof.Inferred[i].At)})
		}
	}
	sheet.add("Inferred", inferred)
	for i, c := range l.Conditions {
		conditions = append(conditions, Row{
			Label: c.Name, Text: c.text(), Kind: c.Kind, At: PlaceOf(proof.Conditions[i].At),
			Note: fmt.Sprintf("%s, line %d; %s", c.Kind, c.Line, c.origin()),
		})
	}
	for _, h := range l.Hypotheses {
		hypotheses = append(hypotheses, Row{Label: h.Name, Text: h.Formula, Note: h.origin(), At: placeOfLine(source, h.Line)})
	}
	for _, u := range l.Unknowns {
		definitions = append(definitions, Row{Text: strings.Join(u.Names, ", "), Note: "written by the " + u.Origin, At: placeOfLine(source, u.Line)})
	}
	for _, d := range l.Definitions {
		definitions = append(definitions, Row{Text: d.Name + " := " + d.Formula})
	}
	if l.Derivation == nil {
		sheet.add("Conditions", conditions)
	} else {
		sheet.addDerivation(proof, l.Derivation)
	}
	sheet.add("Hypotheses", hypotheses)
	sheet.add("Values", definitions)
	return sheet
}

func (s *Sheet) addDerivation(proof *hoare.Proof, d *Derivation) {
	var judgements, assertions []Row
	for i, j := range d.Judgements {
		judgements = append(judgements, Row{
			Indent: j.Depth, Pre: j.Pre, Text: j.Command, Post: j.outcomes(), Note: markedIf(j.Inferred, j.justification()),
			At: PlaceOf(proof.Derivation.Judgements[i].At),
		})
	}
	if len(d.Contract) > 0 {
		judgements = append(judgements, Row{Text: "the contract", Note: "by consequence; leaves " + strings.Join(d.Contract, ", "), At: s.At})
	}
	for _, a := range d.Assertions {
		assertions = append(assertions, Row{Label: a.Name, Text: a.describe()})
	}
	s.add("Hoare proof", judgements)
	s.add("Assertions", assertions)
}

// TheoremSheet shows a theorem's derivation, or else how it was decided.
func TheoremSheet(program *lang.Program, item *hoare.Item) Sheet {
	sheet := Sheet{Name: item.Name, Title: "theorem " + item.Name, At: PlaceOf(item.Span)}
	if i := slices.IndexFunc(program.Theorems, func(t *lang.Theorem) bool { return t.Name == item.Name }); i >= 0 {
		sheet.At = PlaceOf(program.Theorems[i].Span)
	}
	var rows []Row
	for line := range strings.Lines(derivationText(item.Theorem.Derivation, semantics.Text)) {
		text, rule, _ := strings.Cut(line, "  by ")
		row := Row{Text: strings.TrimSpace(text), Indent: indentOf(text), At: sheet.At}
		if rule != "" {
			row.Note = "by " + strings.TrimSpace(rule)
		}
		if row.Text != "" {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		rows = []Row{{Text: "no derivation", Note: string(item.Verdict), At: sheet.At}}
	}
	sheet.add(theoremStanding(item), rows)
	return sheet
}

func indentOf(line string) int { return (len(line) - len(strings.TrimLeft(line, " "))) / 2 }

// TermSheets shows what semantics.Write does, with its wrapped lines joined.
func TermSheets(program *semantics.Program) ([]Sheet, error) {
	var text strings.Builder
	if err := semantics.Write(&text, program, semantics.Text); err != nil {
		return nil, err
	}
	places := newTermPlaces(program)
	var sheets []Sheet
	for paragraph := range strings.SplitSeq(strings.TrimSpace(text.String()), "\n\n") {
		lines := strings.Split(paragraph, "\n")
		if strings.HasPrefix(paragraph, " ") {
			sheets[len(sheets)-1].add("Term", places.table(lines, sheets[len(sheets)-1].At))
			continue
		}
		name, _, _ := strings.Cut(strings.ReplaceAll(lines[0], "(", " :"), " :")
		name = strings.TrimSpace(name)
		sheet := Sheet{Name: name, Title: lines[0], At: places.declarations[name]}
		var rows []Row
		for _, line := range lines[1:] {
			switch depth, text := indentOf(line), strings.TrimSpace(line); {
			case depth < 2:
				rows = append(rows, Row{Text: text, At: sheet.At})
			case len(rows) == 0:
				sheet.Title += " " + text
			default:
				rows[len(rows)-1].Text += " " + text
			}
		}
		sheet.add("", rows)
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

// termPlaces finds the source of the lines that semantics.Write prints.
type termPlaces struct {
	source       *lang.Source
	declarations map[string]Place    // by the words that start a heading
	commands     map[int][]lang.Span // those of each line that have no row yet, in order
}

func newTermPlaces(program *semantics.Program) *termPlaces {
	p := &termPlaces{program.Syntax.Source, map[string]Place{}, map[int][]lang.Span{}}
	for _, r := range program.Routines {
		p.declarations[strings.TrimPrefix(string(routineKind(r))+" ", "triple ")+r.Name] = placeOfRoutine(r)
		p.collect(r.Body)
	}
	for _, c := range program.Conjectures {
		p.declarations["theorem "+c.Syntax.Name] = PlaceOf(c.Syntax.Span)
	}
	for _, e := range program.Syntax.Equivs {
		p.declarations["equiv "+e.Name] = PlaceOf(e.Span)
	}
	for _, spans := range p.commands {
		slices.SortStableFunc(spans, func(a, b lang.Span) int { return cmp.Compare(a.Start, b.Start) })
	}
	return p
}

func (p *termPlaces) collect(t *semantics.Term) {
	if t.Kind != semantics.Located {
		for _, part := range t.Parts {
			p.collect(part)
		}
		return
	}
	if _, isAnnotation := t.Node.(lang.Expr); isAnnotation {
		return
	}
	spans := []lang.Span{t.Span}
	if c, isIf := t.Node.(*lang.If); isIf {
		for _, elif := range c.Arms[1:] {
			spans = append(spans, elif.Span)
		}
	}
	for _, span := range spans {
		line := positionOf(p.source, span).Line
		p.commands[line] = append(p.commands[line], span)
	}
	p.collect(t.Body)
}

// table reads the columns line, (s,e) and term under their header.
func (p *termPlaces) table(lines []string, whole Place) (rows []Row) {
	decorationAt, termAt := strings.Index(lines[0], "(s,e)"), strings.Index(lines[0], "term")
	for _, line := range lines[1:] {
		number, _ := strconv.Atoi(strings.TrimSpace(line[:decorationAt]))
		row := Row{
			Label: strings.TrimSpace(line[decorationAt:termAt]), Text: strings.TrimSpace(line[termAt:]), Indent: indentOf(line[termAt:]), At: whole,
		}
		switch waiting := p.commands[number]; {
		case len(waiting) > 0:
			row.At, p.commands[number] = PlaceOf(waiting[0]), waiting[1:]
		case number > 0:
			row.At = placeOfLine(p.source, number)
		case strings.HasPrefix(row.Text, "invariant {") || strings.HasPrefix(row.Text, "decreases {"):
			row.At = rows[len(rows)-1].At
		case row.Label == "":
			rows[len(rows)-1].Text += " " + row.Text
			continue
		}
		rows = append(rows, row)
	}
	return rows
}
