package annotate

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/impexc/impexc/lang"
)

// Clauses returns an annotation as it is written, a clause an element.
func (a Annotation) Clauses() []string {
	var clauses []string
	for _, e := range a.Invariants {
		clauses = append(clauses, "invariant "+lang.ExprString(e))
	}
	if len(a.Measure) > 0 {
		clauses = append(clauses, a.decreases())
	}
	return clauses
}

// Lines returns the Clauses with the ghosts and functions that they use.
func (a Annotation) Lines() []string { return slices.Concat(a.Ghosts, a.Clauses(), a.Functions) }

func (a Annotation) decreases() string {
	parts := make([]string, len(a.Measure))
	for i, e := range a.Measure {
		parts[i] = lang.ExprString(e)
	}
	return "decreases " + strings.Join(parts, ", ")
}

// Insert returns the source with the annotations written in, each clause on a
// line of its own. Nothing else changes but the white space before a body.
func Insert(source *lang.Source, annotations []Annotation) string {
	annotations = slices.Clone(annotations)
	slices.SortFunc(annotations, func(a, b Annotation) int { return bodyStart(source, a.Owner) - bodyStart(source, b.Owner) })
	var out strings.Builder
	copied := 0
	for _, a := range annotations {
		at := bodyStart(source, a.Owner)
		line, _ := source.Position(a.Owner.Where().Start)
		text := source.Line(line)
		indent := text[:len(text)-len(strings.TrimLeft(text, " \t"))]
		for _, ghost := range a.Ghosts {
			start, gap := a.Owner.Where().Start, " "
			if strings.HasSuffix(source.Text[:start], "\n"+indent) {
				gap = "\n" + indent
			}
			out.WriteString(source.Text[copied:start] + ghost + ";" + gap)
			copied = start
		}
		out.WriteString(strings.TrimSuffix(strings.TrimRight(source.Text[copied:at], " \t"), "\n"))
		for _, clause := range a.Clauses() {
			out.WriteString("\n" + indent + "  " + clause)
		}
		if _, isFunction := a.Owner.(*lang.Function); isFunction {
			out.WriteString(" ")
		} else {
			out.WriteString("\n" + indent)
		}
		copied = at
	}
	out.WriteString(source.Text[copied:])
	for _, a := range annotations {
		for _, declaration := range a.Functions {
			out.WriteString("\n" + declaration + "\n")
		}
	}
	return out.String()
}

var headToken = sync.OnceValue(func() *regexp.Regexp { // compiling it would slow every start
	return regexp.MustCompile(`//.*|(?s:/\*.*?\*/)|:=|≔|[\pL_][\pL\pN\pM_']*`)
})

// bodyStart returns where the do or the := that ends a head stands.
func bodyStart(source *lang.Source, owner lang.Node) int {
	switch loop := owner.(type) {
	case *lang.While:
		return loop.Do.Start
	case *lang.For:
		return loop.Do.Start
	}
	whole := owner.Where()
	for at := whole.Start; ; {
		found := headToken().FindStringIndex(source.Text[at:whole.End])
		if found == nil {
			return whole.End
		}
		if slices.Contains([]string{"do", "DO", ":=", "≔"}, source.Text[at+found[0]:at+found[1]]) {
			return at + found[0]
		}
		at += found[1]
	}
}
