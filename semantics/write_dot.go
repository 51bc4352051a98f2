package semantics

import (
	"bufio"
	"fmt"
	"strings"
)

const dotWidth = 64

var dotText = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// writeDOT draws a box for each routine, with an arrow from each command to
// those that it is made of, and a dashed one to each routine that it calls.
func writeDOT(out *bufio.Writer, l *listing) {
	fmt.Fprint(out, "digraph terms {\n  rankdir=LR;\n  node [shape=box, fontname=\"monospace\"];\n")
	entries := map[*Routine]string{}
	for i, section := range l.sections {
		entries[section.routine] = fmt.Sprint("routine", i+1)
	}
	var calls []string
	for n, section := range l.sections {
		entry := fmt.Sprint("routine", n+1)
		fmt.Fprintf(out, "  subgraph cluster_%s {\n", entry)
		for i, d := range section.definitions {
			node, first := d.name, d.lines[0]
			label := dotRow("line "+first.number+"  "+first.decoration) + " + " + dotLabel(d.lines, first.indent)
			if i == 0 {
				node, label = entry, dotLabel(section.heading, 0)+" + "+dotLabel(d.lines, 0)+", style=bold"
			}
			fmt.Fprintf(out, "    %s [label=%s];\n", node, label)
			for _, part := range d.parts {
				fmt.Fprintf(out, "    %s -> %s;\n", node, part.name)
			}
			for _, callee := range d.called {
				calls = append(calls, fmt.Sprintf("  %s -> %s [style=dashed];\n", node, entries[callee]))
			}
		}
		fmt.Fprintln(out, "  }")
	}
	fmt.Fprint(out, strings.Join(calls, ""))
	if len(l.legend) > 0 {
		fmt.Fprintf(out, "  legend [shape=note, label=%s];\n", dotLabel(l.legend, 0))
	}
	fmt.Fprintln(out, "}")
}

// dotLabel joins a string for each row, since Graphviz limits a string's length.
func dotLabel(lines []*line, outdent int) string {
	var rows []string
	for _, l := range lines {
		moved := line{indent: l.indent - outdent, tokens: l.tokens}
		for _, r := range moved.wrap(dotWidth) {
			rows = append(rows, dotRow(r.text(textStyle)))
		}
	}
	return strings.Join(rows, " + ")
}

func dotRow(text string) string { return `"` + dotText.Replace(text) + `\l"` }
