package progen

// This file writes quantifiers with no range, which a run cannot evaluate. Each
// stands in the text as a placeholder until the end, when it is spelled out
// twice: as the quantifier, and for the twin as what that amounts to.

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// An unrangedForm is a condition on the integer $, said in two ways.
type unrangedForm struct{ quantified, plain string }

// The first naturalForms say that $ is not negative. The names h are used nowhere else.
var unrangedForms = []unrangedForm{
	{"exists h: bool[] :: len(h) == $", "$ >= 0"},
	{"exists h :: abs(h) - $ == 0", "$ >= 0"},
	{"forall h :: abs(h) + $ >= 0", "$ >= 0"},

	{"exists h :: $ == 2 * h", "$ % 2 == 0"},
	{"forall h :: 3 * h != $", "$ % 3 != 0"},
	{"forall h: bool :: h || $ > 0", "$ > 0"},
	{"exists h: bool :: h == ($ > 0)", "$ == $"},
	{"exists h: bool, h': bool, h'': bool :: h != h' && h' != h'' && h != h'' || $ > 1", "$ > 1"},
	{"forall h: bool, h': bool, h'': bool :: (h == h' || h' == h'' || h == h'') && $ != 1", "$ != 1"},
	{"forall h: int[] :: len(h) > $", "$ < 0"},
	{"exists h: int[] :: len(h) == 1 && h[0] == $ && $ != 0", "$ != 0"},
	{"forall h: int[][] :: len(append(h, [$])) > $", "$ < 1"},
	{"forall h: bool[][], h': bool[][] :: len(h) + len(h') > 0 || h == h' && $ != 2", "$ != 2"},
}

const (
	naturalForms = 3
	placeholder  = "unranged"
)

var placeholders = regexp.MustCompile(placeholder + `\((\d+), ([^()]*)\)`)

// unranged returns one of the first so many forms, about a name or a number.
func (g *generator) unranged(forms int, operand string) string {
	return fmt.Sprintf("%s(%d, %s)", placeholder, g.rng.IntN(forms), operand)
}

func spellOut(text string) Source {
	as := func(wording func(unrangedForm) string) string {
		return placeholders.ReplaceAllStringFunc(text, func(found string) string {
			parts := placeholders.FindStringSubmatch(found)
			form, _ := strconv.Atoi(parts[1])
			return "(" + strings.ReplaceAll(wording(unrangedForms[form]), "$", group(parts[2])) + ")"
		})
	}
	return Source{as(func(f unrangedForm) string { return f.quantified }), as(func(f unrangedForm) string { return f.plain })}
}
