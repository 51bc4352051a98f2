package report

// This file gives the verdicts as plain text to show beside the source in an editor.

import (
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A Remark is a text about a part of the source.
type Remark struct {
	At   lang.Span
	Text string
}

// An Annotated is an item's verdict, with all that there is to show of it.
type Annotated struct {
	Remark
	Inferred  []hoare.Inference
	Obstacles []Obstacle // at least one, unless the item is proved
}

// An Obstacle is something that keeps an item from being proved.
type Obstacle struct {
	Remark
	Verdict  hoare.Verdict
	Related  []Remark
	WeakLoop bool // a stronger invariant may remove it
}

// Annotate returns the items of a report.
func Annotate(program *lang.Program, r *hoare.Report) []Annotated {
	all := make([]Annotated, len(r.Items))
	for i, item := range r.Items {
		summary, cards := ItemCards(program, item)
		a := Annotated{Remark: Remark{item.Span, summary.Verdict + ": " + summary.Message}, Inferred: item.Inferred}
		for j, c := range blamed(item) {
			a.Obstacles = append(a.Obstacles, obstacleOf(program, c, cards[j]))
		}
		if len(cards) == 0 && item.Verdict != hoare.Proved {
			a.Obstacles = []Obstacle{{Remark: Remark{item.Span, item.Name + " is " + a.Text}, Verdict: item.Verdict}}
		}
		all[i] = a
	}
	return all
}

func obstacleOf(program *lang.Program, c *hoare.Condition, card Card) Obstacle {
	o := Obstacle{Remark: Remark{c.At, card.Message}, Verdict: c.Verdict}
	for _, f := range card.Fields {
		o.Text += labelled(f.Label, f.Text)
		if f.Label == "weak" && c.Weakness != nil {
			o.Related = append(o.Related, Remark{c.Weakness.At, strings.ReplaceAll(f.Text, "\n", " ")})
			o.WeakLoop = c.Weakness.Callee == ""
		}
	}
	if hasClause(c.Obligation) {
		o.Related = append(o.Related, Remark{c.Clause, "the clause that is needed"})
	}
	if run := c.Counterexample; run != nil {
		o.Text += labelled("replay", ReplayLine(program, run.Replay, run.Stdin))
	}
	return o
}

// labelled starts a new line, and keeps the columns that Printer.field has.
func labelled(label, text string) string {
	if label != "" {
		label += ":"
	}
	return "\n" + padded(label, labelWidth) + " " + strings.ReplaceAll(text, "\n", "\n"+padded("", labelWidth+1))
}
