package semantics

// This file prints derivations in the syntax of theorems.

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/proofcheck"
	"github.com/impexc/impexc/semantics/internal/term"
)

// Write prints d as a theorem declaration with its proof, after the auxiliary
// theorems that it cites. If Search found d, the Text or ASCII can replace the
// original declaration. LaTeX is a whole document.
func (d *Derivation) Write(w io.Writer, format Format) error {
	out := bufio.NewWriter(w)
	switch all := withAuxiliaries(nil, &d.checked); format {
	case Text:
		writeDeclarations(out, all, textStyle)
	case ASCII:
		writeDeclarations(out, all, asciiStyle)
	case LaTeX:
		fmt.Fprint(out, latexPreamble)
		for _, each := range all {
			writeProofLaTeX(out, each)
		}
		fmt.Fprintln(out, `\end{document}`)
	default:
		return fmt.Errorf("a derivation has no format %q: use text, ascii or latex", string(format))
	}
	return out.Flush()
}

// withAuxiliaries adds d to list, after the auxiliary theorems that it needs.
func withAuxiliaries(list []*proofcheck.Derivation, d *proofcheck.Derivation) []*proofcheck.Derivation {
	for _, used := range d.Cites {
		if used.Auxiliary && !slices.Contains(list, used) {
			list = withAuxiliaries(list, used)
		}
	}
	return append(list, d)
}

func writeDeclarations(out *bufio.Writer, all []*proofcheck.Derivation, s style) {
	// The exceptions of a dual are in no file.
	var declarations []string
	for _, d := range all {
		for _, e := range term.VocabularyOf(d.Terms()...).Exceptions {
			if e, ok := e.Value().Origin.(*Exception); ok && e.Decl == nil && e.Payload.Kind != UnitType {
				declarations = term.Including(declarations, fmt.Sprintf("exception %s(%v)\n", e.Name, e.Payload))
			}
		}
	}
	fmt.Fprint(out, strings.Join(declarations, ""))
	for i, d := range all {
		if i > 0 || len(declarations) > 0 {
			fmt.Fprintln(out)
		}
		writeProof(out, d, s)
	}
}

func writeProof(out *bufio.Writer, d *proofcheck.Derivation, s style) {
	fmt.Fprint(out, "theorem ", d.Name)
	if len(d.Binders) > 0 {
		var binders []string
		for _, b := range mapped(d.Binders, exported) {
			binders = append(binders, fmt.Sprintf("%s: %v -> %v @ %v", b.Name, b.From, b.To, b.Effects))
		}
		fmt.Fprintf(out, "(%s)", strings.Join(binders, ", "))
	}
	for _, given := range d.Givens {
		fmt.Fprintf(out, "\n  given %s %v %s", drawn(given.Left, s), given.Relation, drawn(given.Right, s))
	}
	left := pinned(d.Pins, drawn(d.Claim.Left, s), s.symbol(" ∘ "))
	fmt.Fprintf(out, ":\n  %s %v %s\nproof\n      %s\n", left, d.Claim.Relation, drawn(d.Claim.Right, s), drawn(d.Start, s))
	width := 0
	for _, step := range d.Steps {
		if n := len([]rune(drawn(step.Term, s))); n < textWidth*2/3 {
			width = max(width, n)
		}
	}
	for _, step := range d.Steps {
		fmt.Fprintf(out, "  %-3v %-*s  by %s\n", step.Relation, width, drawn(step.Term, s), reason(step))
	}
	fmt.Fprintln(out, "end")
}

func reason(s proofcheck.Step) string {
	if len(s.Premises) == 0 {
		return s.Rule
	}
	return s.Rule + "(" + strings.Join(s.Premises, ", ") + ")"
}

var latexRelations = map[lang.Relation]string{
	lang.Strong: `{\equiv}{\equiv}`, lang.WeakForExceptions: `{\equiv}{\sim}`, lang.WeakForState: `{\sim}{\equiv}`, lang.WeakForBoth: `{\sim}{\sim}`,
}

func writeProofLaTeX(out *bufio.Writer, d *proofcheck.Derivation) {
	row := func(lead string, t term.Term, remark string) {
		var s speller
		s.term(sugared(t))
		for _, r := range (&line{tokens: s.tokens}).wrap(latexWidth * 3 / 4) {
			fmt.Fprintf(out, "%s & $%s%s$ & %s \\\\\n", lead, strings.Repeat(`\quad `, r.indent), latexStyle.draw(r.tokens), remark)
			lead, remark = "", ""
		}
	}
	equation := func(lead string, e term.Equation) {
		row(lead, e.Left, "")
		row("$"+latexRelations[e.Relation]+"$", e.Right, "")
	}
	fmt.Fprintf(out, "\\noindent\\textbf{Theorem} %s\n\\begin{longtable}[l]{rll}\n", latexStyle.name(d.Name))
	for _, b := range mapped(d.Binders, exported) {
		fmt.Fprintf(out, "for all & $%s^{%v}%s$ & \\\\\n", latexStyle.name(b.Name), b.Effects, latexSymbol(fmt.Sprintf(" : %v → %v", b.From, b.To)))
	}
	for _, given := range d.Givens {
		equation("given", given)
	}
	equation("claim", d.Claim)
	fmt.Fprintln(out, `\hline`)
	row("proof", d.Start, "")
	for _, step := range d.Steps {
		row("$"+latexRelations[step.Relation]+"$", step.Term, "by "+latexStyle.name(reason(step)))
	}
	fmt.Fprintln(out, `\end{longtable}`)
}

func drawn(t term.Term, s style) string {
	var sp speller
	sp.term(sugared(t))
	return s.draw(sp.tokens)
}

func spelled(t term.Term) string { return drawn(t, asciiStyle) }

// cited quotes a term for a message.
func cited(t term.Term) string {
	const longest = 120
	text := []rune(spelled(t))
	if len(text) > longest {
		text = append(text[:longest-3], []rune("...")...)
	}
	return "`" + string(text) + "`"
}
