package report

// This file gives the messages of verify and compare in parts, for a page to
// lay out. They are read back from a Printer, so that both say the same.

import (
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A Card is a message with its labelled details.
type Card struct {
	Verdict string  `json:"verdict"`
	Message string  `json:"message"`
	At      Place   `json:"at,omitzero"`
	Fields  []Field `json:"fields,omitempty"`

	Run *hoare.Counterexample `json:"-"` // that shows it, or nil
}

// A Field is a detail of a Card. Unless it is Prose, its lines and spaces matter.
type Field struct {
	Label string `json:"label"`
	Text  string `json:"text"`
	Prose bool   `json:"prose,omitempty"`
}

// ItemCards returns the verdict on an item, then a card for each thing that
// stands in its way.
func ItemCards(program *lang.Program, item *hoare.Item) (summary Card, obstacles []Card) {
	summary = Card{Verdict: string(item.Verdict), Message: standing(program, item), At: PlaceOf(item.Span)}
	for _, c := range blamed(item) {
		alone := *item
		alone.Verdict, alone.Conditions = c.Verdict, []*hoare.Condition{c}
		card := readCard(string(c.Verdict), func(p *Printer) {
			switch {
			case item.Kind == hoare.TheoremItem:
				p.theoremObstacles(program, &alone)
			case c.Kind == hoare.Equivalence:
				p.equivObstacles(program, &alone)
			default:
				p.obstacles(program, &alone)
			}
		})
		card.At, card.Run = PlaceOf(c.At), c.Counterexample
		obstacles = append(obstacles, card)
	}
	return summary, obstacles
}

// blamed returns the first few conditions that keep an item from being proved.
func blamed(item *hoare.Item) (conditions []*hoare.Condition) {
	if item.Verdict == hoare.Proved {
		return nil
	}
	for _, c := range item.Conditions {
		same := func(other *hoare.Condition) bool { return other.Obligation == c.Obligation }
		counts := c.Verdict == item.Verdict || c.Reason == hoare.BadStep
		if counts && len(conditions) < mostFailures && !slices.ContainsFunc(conditions, same) {
			conditions = append(conditions, c)
		}
	}
	if len(conditions) == 0 && canBeTotal(item) {
		return standIns(item)
	}
	return conditions
}

// RunsCards returns the summary of the runs of a routine, then a card for each
// that went wrong.
func RunsCards(program *lang.Program, runs *hoare.RoutineRuns) (summary Card, findings []Card) {
	bare := *runs
	bare.Findings = nil
	summary = readCard(string(runs.Verdict), func(p *Printer) { p.Compared(program, &hoare.Comparison{Routines: []*hoare.RoutineRuns{&bare}}) })
	if runs.Item != nil {
		summary.At = PlaceOf(runs.Item.Span)
	}
	for _, f := range runs.Findings[:min(mostFailures, len(runs.Findings))] {
		card := readCard(string(f.Verdict), func(p *Printer) { p.finding(program, runs, f) })
		if card.At, card.Run = summary.At, f.Run; f.Run != nil && f.Run.Violation != nil {
			card.At = PlaceOf(f.Run.Violation.At)
		}
		findings = append(findings, card)
	}
	return summary, findings
}

// readCard parts what write prints: a headline with the verdict in it, perhaps
// an excerpt, then fields. It leaves out the excerpt and the shell command.
func readCard(verdict string, write func(*Printer)) Card {
	var text strings.Builder
	p := NewPrinter(&text, false)
	write(p)
	_ = p.Flush() // a Builder cannot fail
	lines := strings.Split(strings.TrimSpace(text.String()), "\n")
	_, message, _ := strings.Cut(lines[0], " "+verdict)
	card := Card{Verdict: verdict, Message: strings.TrimLeft(message, ": ")}
	if lines = lines[1:]; len(lines) >= 2 && strings.HasPrefix(strings.TrimLeft(lines[1], " "), "| ") {
		lines = lines[2:]
	}
	for _, line := range lines {
		rest, last := strings.TrimSpace(line), len(card.Fields)-1
		switch continues := indentOf(line) > 1; {
		case continues && last >= 0 && card.Fields[last].Prose:
			card.Fields[last].Text += " " + rest
		case continues && last >= 0:
			card.Fields[last].Text += "\n" + rest
		case continues:
			card.Fields = append(card.Fields, Field{Text: rest})
		default:
			label, rest, _ := strings.Cut(rest, " ")
			label = strings.TrimSuffix(label, ":")
			prose := label == "help" || label == "reason" || label == "note"
			card.Fields = append(card.Fields, Field{label, strings.TrimSpace(strings.TrimPrefix(rest, "=")), prose})
		}
	}
	card.Fields = slices.DeleteFunc(card.Fields, func(f Field) bool { return f.Label == "replay" })
	return card
}
