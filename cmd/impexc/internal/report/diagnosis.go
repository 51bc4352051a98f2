package report

// This file shows why a condition fails: the path of a run, or a weak annotation.

import (
	"fmt"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A Turn is a step on the path of a counterexample.
type Turn struct {
	Kind interp.EventKind `json:"kind"`
	Position
	Text string `json:"text"`
}

// A Weakness is an invariant or contract, with a state that it wrongly admits.
type Weakness struct {
	Position
	Callee  string   `json:"callee,omitempty"`
	Clauses []string `json:"clauses"`
	State   Values   `json:"state"`
}

// The end of a path says the most, so a long one loses its start.
const (
	mostTurnsShown  = 12
	mostTurnsInJSON = 1000
)

func newPath(source *lang.Source, turns []hoare.Turn) []Turn {
	var path []Turn
	for _, turn := range turns[max(0, len(turns)-mostTurnsInJSON):] {
		path = append(path, Turn{turn.Kind, positionOf(source, turn.Span), turn.Text})
	}
	return path
}

func pathLines(source *lang.Source, turns []hoare.Turn) []string {
	var lines []string
	if skipped := len(turns) - mostTurnsShown; skipped > 1 {
		lines, turns = []string{fmt.Sprintf("… %d earlier steps; add --trace to the replay to see all", skipped)}, turns[skipped:]
	}
	for _, turn := range turns {
		lines = append(lines, abridged(fmt.Sprintf("line %d: %s", positionOf(source, turn.Span).Line, turn.Text), fieldWidth))
	}
	return lines
}

func newWeakness(source *lang.Source, w *hoare.Weakness) *Weakness {
	if w == nil {
		return nil
	}
	out := &Weakness{Position: positionOf(source, w.At), Callee: w.Callee, Clauses: []string{}, State: w.State}
	for _, clause := range w.Clauses {
		out.Clauses = append(out.Clauses, source.Excerpt(clause))
	}
	return out
}

func (p *Printer) weakness(source *lang.Source, w *hoare.Weakness, inferred []hoare.Inference) {
	shown := newWeakness(source, w)
	owner, clause := fmt.Sprintf("the loop at line %d", shown.Line), "invariant"
	if w.Callee != "" {
		owner, clause = fmt.Sprintf("%s, called at line %d,", w.Callee, shown.Line), "ensures"
	}
	text := owner + " has no " + clause
	if len(w.Clauses) > 0 {
		text = owner + " has only: " + clause + " " + abridged(strings.Join(shown.Clauses, " && "), longestMessage)
	} else if w.Inferred {
		text = owner + " has only the inferred invariant " + abridged(invariantAt(w.At, inferred), longestMessage)
	}
	p.field("weak", filled(strings.Fields(text))...)
	if len(w.State) > 0 {
		p.bindings("admits", w.State)
		p.Linef("  %s %s", padded("", labelWidth), styled{faint, "(not known to be reachable)"})
	}
}

// invariantAt joins the conjuncts that were inferred for a loop.
func invariantAt(loop lang.Span, inferred []hoare.Inference) string {
	var conjuncts []string
	for _, inference := range inferred {
		for _, clause := range inference.Clauses {
			if conjunct, ok := strings.CutPrefix(clause, "invariant "); ok && inference.At == loop {
				conjuncts = append(conjuncts, conjunct)
			}
		}
	}
	return listed(conjuncts)
}
