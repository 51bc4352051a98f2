package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

func equivStanding(item *hoare.Item) string {
	all := counted(len(item.Conditions), "condition")
	switch item.Verdict {
	case hoare.Proved:
		return "equivalent, " + all
	case hoare.Refuted:
		return "the sides differ in " + listed(differing(item.Equiv.Difference))
	}
	return shortfall(item, all)
}

// differing names a few of the things that differ.
func differing(d *hoare.Difference) (names []string) {
	const mostNamed = 3
	if d.Exception {
		names = append(names, "how they end")
	}
	names = append(names, d.Variables[:min(mostNamed, len(d.Variables))]...)
	if more := len(d.Variables) - mostNamed; more > 0 {
		names = append(names, counted(more, "more variable"))
	}
	if d.Consumed {
		names = append(names, "what they read")
	}
	if d.Output {
		names = append(names, "what they print")
	}
	return names
}

func (p *Printer) equivObstacles(program *lang.Program, item *hoare.Item) {
	last := len(item.Conditions) - 1
	claim, annotations := item.Conditions[last], *item
	annotations.Conditions = item.Conditions[:last]
	if slices.ContainsFunc(annotations.Conditions, func(c *hoare.Condition) bool { return c.Verdict != hoare.Proved }) {
		p.obstacles(program, &annotations)
	}
	switch claim.Verdict {
	case hoare.Refuted:
		p.Linef("")
		p.obligation(program.Source, claim, "the two sides can end differently")
		p.difference(item.Equiv.Difference)
	case hoare.Unproved:
		p.Linef("")
		p.obligation(program.Source, claim, "cannot show that the two sides agree on "+item.Equiv.Open)
		why, remedy := equivAdvice(claim)
		p.field("reason", why)
		p.field("help", filled(strings.Fields(remedy))...)
	}
}

func equivAdvice(c *hoare.Condition) (why, remedy string) {
	switch c.Reason {
	case hoare.Termination:
		return "one side may run for ever, or stop at a false assume, where the other ends",
			"Rule out such starts with requires, and give each loop that has no partner on the other side an invariant and a decreases clause."
	case hoare.WeakAnnotation:
		return "too little is known of a loop or a recursion, though no difference was found",
			"Give each loop an invariant that says what it computes, or write the loops of both sides so that their rounds correspond."
	}
	return advice(c.Reason, c.Kind)
}

// A comparedRow is one respect in which two endings are compared.
type comparedRow struct {
	label, left, right string
	differs            bool
}

// difference writes the start, then both endings side by side.
func (p *Printer) difference(d *hoare.Difference) {
	p.bindings("inputs", d.Inputs)
	if d.Stdin != "" {
		p.field("stdin", abridged(d.Stdin, fieldWidth))
	}
	var commands []string
	for _, c := range d.Commands {
		commands = append(commands, c.Name+"() is "+c.Text)
	}
	p.field("where", commands...)

	rows := comparedRows(d)
	var labels, lefts, rights int
	for _, row := range rows {
		labels, lefts, rights = max(labels, cells(row.label)), max(lefts, cells(row.left)), max(rights, cells(row.right))
	}
	for _, row := range rows {
		mark := styled{red, ""}
		if row.differs {
			mark.text = "differs"
		}
		p.Linef("  %s %s  %s  %s", styled{faint, padded(row.label, max(labels, labelWidth))}, padded(row.left, lefts), padded(row.right, rights), mark)
	}
}

func comparedRows(d *hoare.Difference) []comparedRow {
	const mostAlike = 8
	ends := func(e hoare.Ending) string {
		if e.Exception == nil {
			return "normally"
		}
		return "with " + e.Exception.String()
	}
	rows := []comparedRow{{"", "left", "right", false}, {"ends:", ends(d.Left), ends(d.Right), d.Exception}}
	for i, b := range d.Left.State {
		if differs := slices.Contains(d.Variables, b.Name); differs || len(d.Left.State) <= mostAlike {
			rows = append(rows, comparedRow{b.Name + " =", brief(b.Value), brief(d.Right.State[i].Value), differs})
		}
	}
	if d.Left.Consumed+d.Right.Consumed > 0 {
		rows = append(rows, comparedRow{"reads:", counted(d.Left.Consumed, "integer"), counted(d.Right.Consumed, "integer"), d.Consumed})
	}
	if left, right := d.Left.Output, d.Right.Output; left != "" || right != "" {
		rows = append(rows, comparedRow{"prints:", nearDifference(left, right), nearDifference(right, left), d.Output})
	}
	return rows
}

// nearDifference quotes text, or the part of it where it departs from other.
func nearDifference(text, other string) string {
	const context = 16
	runes, others, same := []rune(text), []rune(other), 0
	for same < min(len(runes), len(others)) && runes[same] == others[same] {
		same++
	}
	from, to := max(0, same-context), min(len(runes), same+context)
	shown := strconv.Quote(string(runes[from:to]))
	if from > 0 {
		shown = "…" + shown
	}
	if to < len(runes) {
		shown += "…"
	}
	return cmp.Or(strings.TrimPrefix(shown, `""`), "nothing")
}
