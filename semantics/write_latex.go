package semantics

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"
)

const latexPreamble = `% Use lualatex or xelatex, with a font that has them, for names outside Latin letters.
\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{longtable}
\begin{document}
\small
`

const latexWidth = 88

var (
	latexWord    = regexp.MustCompile(`[A-Za-z][A-Za-z0-9]*[!?]?`)
	latexSymbols = strings.NewReplacer(
		"∘", `{\circ}`, "⟨", `\langle `, "⟩", `\rangle `, "→", `{\to}`, "*", `{\times}`, "+", "{+}", "=", "{=}", ":", "{:}",
		"{", `\{`, "}", `\}`, "_", `\_`, " ", `\ `)
	// The typewriter font has every ASCII character at its own code.
	latexText = strings.NewReplacer(
		`\`, `\char92{}`, "{", `\char123{}`, "}", `\char125{}`, "_", `\char95{}`, "^", `\char94{}`, "~", `\char126{}`,
		"#", `\#`, "$", `\$`, "%", `\%`, "&", `\&`, "`", "{}`", " ", `\ `)
	latexStyle = style{
		symbol: latexSymbol,
		name:   func(text string) string { return `\texttt{` + latexText.Replace(text) + `}` },
	}
)

func latexSymbol(text string) string {
	var math strings.Builder
	end := 0
	for _, word := range latexWord.FindAllStringIndex(text, -1) {
		math.WriteString(latexSymbols.Replace(text[end:word[0]]) + `\mathsf{` + text[word[0]:word[1]] + `}`)
		end = word[1]
	}
	return math.String() + latexSymbols.Replace(text[end:])
}

func writeLaTeX(out *bufio.Writer, l *listing) {
	fmt.Fprint(out, latexPreamble)
	for _, section := range l.sections {
		writeLaTeXTable(out, section.heading, false)
		writeLaTeXTable(out, section.body(), true)
	}
	if len(l.legend) > 0 {
		fmt.Fprintln(out, `\noindent where`)
		writeLaTeXTable(out, l.legend, false)
	}
	fmt.Fprintln(out, `\end{document}`)
}

func writeLaTeXTable(out *bufio.Writer, lines []*line, decorated bool) {
	if decorated {
		fmt.Fprintln(out, `\begin{longtable}[l]{rll}`+"\n"+`line & $(s,e)$ & term \\ \hline`)
	} else {
		fmt.Fprintln(out, `\begin{longtable}[l]{l}`)
	}
	for _, l := range lines {
		for i, r := range l.wrap(latexWidth) {
			if decorated && i == 0 {
				fmt.Fprintf(out, "%s & %s & ", l.number, l.decoration)
			} else if decorated {
				fmt.Fprint(out, "& & ")
			}
			fmt.Fprintf(out, "$%s%s$ \\\\\n", strings.Repeat(`\quad `, r.indent), latexStyle.draw(r.tokens))
		}
	}
	fmt.Fprintln(out, `\end{longtable}`)
}
