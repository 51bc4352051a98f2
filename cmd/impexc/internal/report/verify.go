package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// VerifyOptions say how much Verified writes.
type VerifyOptions struct {
	Heading bool // name the file, as one of several
	Explain bool // list every condition, with how it was proved
	LaTeX   bool // leave derivations to Printer.Derivations
}

// mostFailures bounds the failures that are shown for one item.
const mostFailures = 10

// Verified writes a line for each item of a file, then what stands in the way
// of those that are not proved.
func (p *Printer) Verified(program *lang.Program, r *hoare.Report, options VerifyOptions) {
	indent := ""
	if options.Heading {
		p.Linef("%s", styled{bold, r.Source.Path})
		indent = "  "
	}
	nameWidth, verdictWidth := 0, 0
	for _, item := range r.Items {
		nameWidth = max(nameWidth, min(cells(item.Name), shownBefore))
		verdictWidth = max(verdictWidth, len(item.Verdict))
	}
	for _, item := range r.Items {
		p.Linef("%s%s  %s%s  %s", indent, padded(item.Name, nameWidth),
			verdictWord(item.Verdict), padded("", verdictWidth-len(item.Verdict)), standing(program, item))
		p.inferences(r.Source, item, indent+"  ")
		if options.Explain && item.Kind == hoare.TheoremItem {
			p.theoremDerivation(item, options, indent+"  ")
		} else if options.Explain {
			p.explanations(r.Source, item, indent+"  ")
		}
	}
	for _, item := range r.Items {
		p.whyNotProved(program, item)
	}
	if options.Heading && r.Verdict != hoare.Proved {
		p.Linef("")
	}
}

func (p *Printer) whyNotProved(program *lang.Program, item *hoare.Item) {
	switch item.Kind {
	case hoare.TheoremItem:
		p.theoremObstacles(program, item)
	case hoare.EquivItem:
		p.equivObstacles(program, item)
	default:
		p.obstacles(program, item)
	}
}

// standing is what follows the verdict on an item's line.
func standing(program *lang.Program, item *hoare.Item) string {
	all := counted(len(item.Conditions), "condition")
	switch {
	case item.Kind == hoare.TheoremItem:
		return theoremStanding(item)
	case item.Kind == hoare.EquivItem:
		return equivStanding(item)
	case item.Verdict != hoare.Proved:
		return shortfall(item, all)
	case item.Total:
		return "total, " + all
	case len(item.MayNotEnd) == 0:
		return "partial, " + all
	}
	const mostNamed = 3
	var places []string
	for _, span := range item.MayNotEnd[:min(mostNamed, len(item.MayNotEnd))] {
		places = append(places, fmt.Sprintf("the %s at line %d", repetition(program, span), positionOf(program.Source, span).Line))
	}
	if more := len(item.MayNotEnd) - mostNamed; more > 0 {
		places = append(places, fmt.Sprintf("%d more", more))
	}
	return fmt.Sprintf("partial, %s (no decreases for %s)", all, listed(slices.Compact(places)))
}

func shortfall(item *hoare.Item, all string) string {
	var parts []string
	if len(item.Conditions) > 0 {
		proved := 0
		for _, c := range item.Conditions {
			if c.Verdict == hoare.Proved {
				proved++
			}
		}
		parts = append(parts, fmt.Sprintf("%d of %s proved", proved, all))
	}
	if len(item.DependsOn) > 0 {
		parts = append(parts, "relies on "+listed(item.DependsOn))
	}
	if item.Verdict == hoare.Unproved && item.Reason != hoare.Depends {
		parts = slices.Insert(parts, 0, string(item.Reason))
	}
	return strings.Join(parts, ", ")
}

// listed joins words as in "a, b and c".
func listed(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

// repetition names what stands at one of an item's MayNotEnd.
func repetition(program *lang.Program, span lang.Span) string {
	isCall := contains(program, func(n lang.Node) bool {
		switch n.(type) {
		case *lang.Call, *lang.Apply:
			return n.Where() == span
		}
		return false
	})
	if isCall {
		return "recursive call"
	}
	return "loop"
}

func (p *Printer) inferences(source *lang.Source, item *hoare.Item, indent string) {
	for _, inferred := range item.Inferred {
		label := fmt.Sprintf("inferred at line %d:", positionOf(source, inferred.At).Line)
		for _, clause := range inferred.Clauses {
			p.Linef("%s%s %s", indent, styled{faint, label}, abridged(clause, longestMessage))
			label = padded("", len(label))
		}
	}
}

func (p *Printer) explanations(source *lang.Source, item *hoare.Item, indent string) {
	for _, c := range item.Conditions {
		var remark any = ""
		if c.Inferred {
			remark = styled{faint, "  // inferred"}
		}
		p.Linef("%s%s %s %s: %s%s", indent, padded(positionOf(source, c.At).String(), 6), verdictWord(c.Verdict), c.Kind,
			claim(source, c.Obligation, c.Rule, c.InferredClause), remark)
		for _, line := range c.Explanation {
			p.Linef("%s%s %s", indent, padded("", 6), styled{faint, line})
		}
	}
}

// claim quotes what an obligation is about, with the inferred clause, if any,
// that it comes from.
func claim(source *lang.Source, o lang.Obligation, rule, inferred string) string {
	inferred = abridged(inferred, longestMessage)
	switch {
	case hasText(o, rule, inferred) && inferred != "":
		return firstLine(source, o.At) + " with " + inferred
	case hasClause(o):
		return cmp.Or(inferred, quoted(source, o.At)) + " requires " + quoted(source, o.Clause)
	}
	return cmp.Or(inferred, firstLine(source, o.At))
}

// hasText reports whether the source spells an obligation out. Of those from
// inferred clauses, only a recursive call's is.
func hasText(o lang.Obligation, rule, inferred string) bool {
	return inferred == "" || o.Kind == lang.Termination && rule != semantics.Loop.String()
}

func hasClause(o lang.Obligation) bool { return o.Clause != lang.Span{} && o.Clause != o.At }

// obstacles writes why an item is not proved. Where runs refute it, the
// conditions that are merely unproved are likely to have the same cause, and
// are left out.
func (p *Printer) obstacles(program *lang.Program, item *hoare.Item) {
	if item.Verdict == hoare.Proved {
		return
	}
	var failing []*hoare.Condition
	seen := map[lang.Obligation]bool{}
	for _, c := range item.Conditions {
		if c.Verdict == item.Verdict && !seen[c.Obligation] {
			failing, seen[c.Obligation] = append(failing, c), true
		}
	}
	if len(failing) == 0 {
		failing = standIns(item)
	}
	advised := map[string]bool{}
	for _, c := range failing[:min(mostFailures, len(failing))] {
		p.Linef("")
		if c.Verdict == hoare.Refuted {
			p.refuted(program, c)
		} else {
			p.unproved(program.Source, c, item.Inferred, advised)
		}
	}
	if more := len(failing) - mostFailures; more > 0 {
		p.Linef("\n… and %d more in %s; --explain lists them all", more, item.Name)
	}
}

// standIns returns the places to blame for an item none of whose conditions is.
func standIns(item *hoare.Item) []*hoare.Condition {
	kind, places := lang.ObligationKind(item.Kind), []lang.Span{item.Span}
	switch {
	case item.Reason == hoare.Depends:
		return nil
	case item.Reason == hoare.Termination && len(item.MayNotEnd) > 0:
		kind, places = lang.Termination, item.MayNotEnd
	}
	conditions := make([]*hoare.Condition, len(places))
	for i, at := range places {
		conditions[i] = &hoare.Condition{Obligation: lang.Obligation{Kind: kind, At: at}, Verdict: item.Verdict, Reason: item.Reason}
	}
	return conditions
}

func (p *Printer) obligation(source *lang.Source, c *hoare.Condition, text string) {
	p.message(source, c.At, verdictWord(c.Verdict), text)
	if hasClause(c.Obligation) {
		p.field("needs", fmt.Sprintf("%s (line %d)", quoted(source, c.Clause), positionOf(source, c.Clause).Line))
	}
}

func (p *Printer) refuted(program *lang.Program, c *hoare.Condition) {
	p.obligation(program.Source, c, wordingOf(c.Kind).refuted)
	if c.Counterexample != nil {
		p.counterexample(program, c.Counterexample)
	}
}

// counterexample writes what a failing run was given, what it met, and how to repeat it.
func (p *Printer) counterexample(program *lang.Program, x *hoare.Counterexample) {
	p.bindings("inputs", x.Inputs)
	if x.Stdin != "" {
		p.field("stdin", abridged(x.Stdin, fieldWidth))
	}
	if len(x.Choices) > 0 {
		p.field("choices", abridged(strings.Trim(fmt.Sprint(x.Choices), "[]"), fieldWidth))
	}
	p.field("path", pathLines(program.Source, x.Path)...)
	if v := x.Violation; v != nil {
		switch v.Kind {
		case lang.Termination, lang.WellDefined, lang.NoEscape: // the others only quote the conjunct
			p.field("then", abridged(v.Message, longestMessage))
		}
		p.bindings("values", v.Parts)
	}
	p.field("replay", ReplayLine(program, x.Replay, x.Stdin))
}

// unproved gives each piece of advice only once.
func (p *Printer) unproved(source *lang.Source, c *hoare.Condition, inferred []hoare.Inference, advised map[string]bool) {
	p.obligation(source, c, wordingOf(c.Kind).unproved)
	why, remedy := advice(c.Reason, c.Kind)
	p.field("reason", why)
	if c.Weakness != nil {
		p.weakness(source, c.Weakness, inferred)
	}
	if !advised[remedy] {
		p.field("help", filled(strings.Fields(remedy))...)
	}
	advised[remedy] = true
}

// Totals writes the last line on several files, of which some were skipped
// because of errors.
func (p *Printer) Totals(reports []*hoare.Report, skipped int) {
	tally := map[hoare.Verdict]int{}
	for _, r := range reports {
		for _, item := range r.Items {
			tally[item.Verdict]++
		}
	}
	var parts []string
	for _, verdict := range []hoare.Verdict{hoare.Proved, hoare.Refuted, hoare.Unproved} {
		if tally[verdict] > 0 {
			parts = append(parts, counted(tally[verdict], "item")+" "+string(verdict))
		}
	}
	if skipped > 0 {
		parts = append(parts, counted(skipped, "file")+" with errors")
	}
	p.Linef("%s: %s", styled{bold, counted(len(reports)+skipped, "file")}, strings.Join(parts, ", "))
}
