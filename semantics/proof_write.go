package semantics

// This file prints derivations in the syntax of theorems.

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
)

// Write prints d as a theorem declaration with its proof, after the auxiliary
// theorems that it cites. If Search found d, the Text or ASCII can replace the
// original declaration. LaTeX is a whole document.
func (d *Derivation) Write(w io.Writer, format Format) error {
	out := bufio.NewWriter(w)
	switch all := d.withAuxiliaries(nil); format {
	case Text:
		writeDeclarations(out, all, textStyle)
	case ASCII:
		writeDeclarations(out, all, asciiStyle)
	case LaTeX:
		fmt.Fprint(out, latexPreamble)
		for _, each := range all {
			each.writeLaTeX(out)
		}
		fmt.Fprintln(out, `\end{document}`)
	default:
		return fmt.Errorf("a derivation has no format %q: use text, ascii or latex", string(format))
	}
	return out.Flush()
}

// withAuxiliaries adds d to list, after the auxiliary theorems that it needs.
func (d *Derivation) withAuxiliaries(list []*Derivation) []*Derivation {
	for _, used := range d.cites {
		if used.auxiliary && !slices.Contains(list, used) {
			list = used.withAuxiliaries(list)
		}
	}
	return append(list, d)
}

// terms returns equations that have all terms of s between them.
func (s script) terms() []Equation {
	all := s.equations()
	for _, step := range s.steps {
		all = append(all, Equation{Left: step.term, Right: step.term})
	}
	return all
}

func writeDeclarations(out *bufio.Writer, all []*Derivation, s style) {
	// The exceptions of a dual are in no file.
	var declarations []string
	for _, d := range all {
		for _, e := range vocabularyOf(d.terms()...).exceptions {
			if e.Decl == nil && e.index != newNameIndex && e.Payload.Kind != UnitType {
				declarations = including(declarations, fmt.Sprintf("exception %s(%v)\n", e.Name, e.Payload))
			}
		}
	}
	fmt.Fprint(out, strings.Join(declarations, ""))
	for i, d := range all {
		if i > 0 || len(declarations) > 0 {
			fmt.Fprintln(out)
		}
		d.writeText(out, s)
	}
}

func (d *Derivation) writeText(out *bufio.Writer, s style) {
	fmt.Fprint(out, "theorem ", d.name)
	if len(d.binders) > 0 {
		var binders []string
		for _, b := range d.binders {
			binders = append(binders, fmt.Sprintf("%s: %v -> %v @ %v", b.Name, b.From, b.To, b.Effects))
		}
		fmt.Fprintf(out, "(%s)", strings.Join(binders, ", "))
	}
	for _, given := range d.givens {
		fmt.Fprintf(out, "\n  given %s %v %s", drawn(given.Left, s), given.Relation, drawn(given.Right, s))
	}
	left := d.pins.around(drawn(d.claim.Left, s), s.symbol(" ∘ "))
	fmt.Fprintf(out, ":\n  %s %v %s\nproof\n      %s\n", left, d.claim.Relation, drawn(d.claim.Right, s), drawn(d.start, s))
	width := 0
	for _, step := range d.steps {
		if n := len([]rune(drawn(step.term, s))); n < textWidth*2/3 {
			width = max(width, n)
		}
	}
	for _, step := range d.steps {
		fmt.Fprintf(out, "  %-3v %-*s  by %s\n", step.relation, width, drawn(step.term, s), step.reason())
	}
	fmt.Fprintln(out, "end")
}

func (s scriptStep) reason() string {
	if len(s.premises) == 0 {
		return s.rule
	}
	return s.rule + "(" + strings.Join(s.premises, ", ") + ")"
}

var latexRelations = map[lang.Relation]string{
	lang.Strong: `{\equiv}{\equiv}`, weakExceptions: `{\equiv}{\sim}`, weakState: `{\sim}{\equiv}`, lang.WeakForBoth: `{\sim}{\sim}`,
}

func (d *Derivation) writeLaTeX(out *bufio.Writer) {
	row := func(lead string, t *Term, remark string) {
		var s speller
		s.term(sugared(t))
		for _, r := range (&line{tokens: s.tokens}).wrap(latexWidth * 3 / 4) {
			fmt.Fprintf(out, "%s & $%s%s$ & %s \\\\\n", lead, strings.Repeat(`\quad `, r.indent), latexStyle.draw(r.tokens), remark)
			lead, remark = "", ""
		}
	}
	equation := func(lead string, e Equation) {
		row(lead, e.Left, "")
		row("$"+latexRelations[e.Relation]+"$", e.Right, "")
	}
	fmt.Fprintf(out, "\\noindent\\textbf{Theorem} %s\n\\begin{longtable}[l]{rll}\n", latexStyle.name(d.name))
	for _, b := range d.binders {
		fmt.Fprintf(out, "for all & $%s^{%v}%s$ & \\\\\n", latexStyle.name(b.Name), b.Effects, latexSymbol(fmt.Sprintf(" : %v → %v", b.From, b.To)))
	}
	for _, given := range d.givens {
		equation("given", given)
	}
	equation("claim", d.claim)
	fmt.Fprintln(out, `\hline`)
	row("proof", d.start, "")
	for _, step := range d.steps {
		row("$"+latexRelations[step.relation]+"$", step.term, "by "+latexStyle.name(step.reason()))
	}
	fmt.Fprintln(out, `\end{longtable}`)
}

func drawn(t *Term, s style) string {
	var sp speller
	sp.term(sugared(t))
	return s.draw(sp.tokens)
}

func spelled(t *Term) string { return drawn(t, asciiStyle) }

// cited quotes a term for a message.
func cited(t *Term) string {
	const longest = 120
	text := []rune(spelled(t))
	if len(text) > longest {
		text = append(text[:longest-3], []rune("...")...)
	}
	return "`" + string(text) + "`"
}

// sugared writes throw and try by name again, in a canonical term.
func sugared(t *Term) *Term {
	if t.Kind == Down {
		if f, e, g := asTry(t.Parts[0]); e != nil {
			return try(sugared(f), e, sugared(g))
		}
	}
	if hasParts(t) {
		return withParts(t, mapTerms(t.Parts, sugared))
	}
	if t.Kind != Compose {
		return t
	}
	var parts []*Term
	for i, atom := range t.Parts {
		if atom.Kind == Empty && i > 0 && t.Parts[i-1].Kind == Tag {
			parts[len(parts)-1] = throw(t.Parts[i-1].Exception, atom.To, lang.Span{})
		} else {
			parts = append(parts, sugared(atom))
		}
	}
	return then(parts...)
}

// asTry reads body as [id | g ∘ untag(e)] ∘ inl ∘ f.
func asTry(body *Term) (f *Term, e *Exception, g *Term) {
	rest, choice, ok := splitLast(body, Copair)
	if !ok || choice.Parts[0].Kind != Identity {
		return nil, nil, nil
	}
	handler := atomsOf(choice.Parts[1])
	if f, _, ok = splitLast(rest, Left); !ok || len(handler) == 0 || handler[0].Kind != Untag {
		return nil, nil, nil
	}
	return f, handler[0].Exception, segment(choice.Parts[1], 1, len(handler))
}
