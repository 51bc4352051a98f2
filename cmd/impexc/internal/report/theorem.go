package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func theoremStanding(item *hoare.Item) string {
	t := item.Theorem
	switch {
	case item.Verdict == hoare.Unproved:
		return string(item.Reason)
	case item.Verdict == hoare.Refuted && len(t.Weaker) > 0:
		return "countermodel; holds with " + strings.Join(relationNames(t.Weaker), " and with ")
	case item.Verdict == hoare.Refuted:
		return "countermodel"
	case t.Derivation == nil:
		return "decided in the model"
	}
	text := "kernel derivation, found"
	if t.Method == hoare.WrittenProof {
		text = "kernel derivation, as written"
	}
	if used := t.Derivation.RestsOn(); len(used) > 0 {
		text += "; uses " + listed(used) + ", decided in the model"
	}
	return text
}

func relationNames(relations []lang.Relation) (names []string) {
	for _, r := range relations {
		names = append(names, r.String())
	}
	return names
}

func derivationText(d *semantics.Derivation, format semantics.Format) string {
	var text strings.Builder
	if d == nil || d.Write(&text, format) != nil {
		return ""
	}
	return text.String()
}

func (p *Printer) theoremDerivation(item *hoare.Item, options VerifyOptions, indent string) {
	if !options.LaTeX {
		p.indented(indent, derivationText(item.Theorem.Derivation, semantics.ASCII))
	}
}

func (p *Printer) indented(indent, text string) {
	for line := range strings.Lines(text) {
		p.Linef("%s%s", indent, strings.TrimSuffix(line, "\n"))
	}
}

// Derivations writes one LaTeX document with all derivations of the reports,
// or nothing if they have none.
func (p *Printer) Derivations(reports []*hoare.Report) {
	const begin, end = "\\begin{document}\n", "\\end{document}\n"
	var opening, bodies string
	for _, r := range reports {
		for _, item := range r.Items {
			if item.Theorem != nil && item.Theorem.Derivation != nil {
				preamble, body, _ := strings.Cut(derivationText(item.Theorem.Derivation, semantics.LaTeX), begin)
				opening, bodies = preamble+begin, bodies+strings.TrimSuffix(body, end)
			}
		}
	}
	if bodies != "" {
		p.indented("", opening+bodies+end)
	}
}

func (p *Printer) theoremObstacles(program *lang.Program, item *hoare.Item) {
	t := item.Theorem
	for _, c := range item.Conditions {
		if c.Verdict == hoare.Proved {
			continue
		}
		p.Linef("")
		say := func(text string) { p.message(program.Source, c.At, verdictWord(c.Verdict), text) }
		help := func(text string) { p.field("help", filled(strings.Fields(text))...) }
		switch {
		case c.Verdict == hoare.Refuted:
			say("the sides of this equation differ")
			p.countermodel(t.Countermodel)
			for _, r := range t.Weaker {
				help(fmt.Sprintf("It holds with %v, which %s.", r, weaknesses[r]))
			}
		case c.Reason == hoare.BadStep:
			say("the kernel rejects this step")
			p.field("reason", filled(strings.Fields(t.Rejected.Message))...)
			if t.TrueInModel {
				help("The theorem itself is true. Correct the step, or leave the proof out.")
			}
		case c.Reason == hoare.Timeout:
			say("this equation is not decided")
			p.field("reason", "the prover ran out of time")
			help("Allow more with --timeout, or write a proof.")
		default:
			say("this equation is not decided")
			p.field("reason", "neither a proof nor a countermodel was found")
			help("Write a proof, perhaps from smaller theorems. To compare loops by their invariants, use equiv.")
		}
	}
}

var weaknesses = map[lang.Relation]string{
	lang.WeakForExceptions: "compares the sides on ordinary arguments only",
	lang.WeakForState:      "compares the results and not the states",
	lang.WeakForBoth:       "compares only the results, on ordinary arguments",
}

func (p *Printer) countermodel(c *hoare.Countermodel) {
	var instance []string
	for _, name := range slices.Sorted(maps.Keys(c.Types)) {
		instance = append(instance, name+" = "+c.Types[name])
	}
	if len(instance) > 0 {
		instance = []string{strings.Join(instance, ", ")}
	}
	for _, b := range c.Binders {
		lead := b.Name + ": "
		for _, rule := range b.Rules {
			instance, lead = append(instance, lead+rule), padded("", cells(lead))
		}
	}
	p.field("with", instance...)
	if len(c.Input) > 0 {
		p.field("stdin", abridged(strings.Trim(fmt.Sprint(c.Input), "[]"), fieldWidth))
	}
	width := max(cells(c.Start.Value), cells(c.Left.Value), cells(c.Right.Value))
	for i, point := range []hoare.TermPoint{c.Start, c.Left, c.Right} {
		var facts []string
		for _, b := range point.State {
			facts = append(facts, b.Name+" = "+abridged(b.Value.String(), fieldWidth))
		}
		if i > 0 && c.Left.Consumed != c.Right.Consumed {
			facts = append(facts, "read "+counted(point.Consumed, "integer"))
		}
		if i > 0 && c.Left.Output != c.Right.Output {
			facts = append(facts, "printed "+abridged(strconv.Quote(point.Output), fieldWidth))
		}
		p.field([...]string{"from", "left", "right"}[i], padded(point.Value, width)+"   "+strings.Join(facts, ", "))
	}
}
