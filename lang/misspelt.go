package lang

import (
	"slices"
	"strings"
)

// Variables and exceptions need no declaration, so a misspelt one is a new one.
// This file warns of that where the intended name is fairly certain.

// mostCompared bounds the names that are compared in pairs.
const mostCompared = 300

// warnOfVariables warns of a variable of the main program that stands only
// once, and is a slip of the fingers away from one that stands more often.
func warnOfVariables(report *reporter, program *Program) {
	if len(program.Main.Vars)+len(program.Globals) > mostCompared {
		return
	}
	mentions := map[*Var]int{}
	assigned := map[*Var]bool{}
	Inspect(program.Main, func(n Node) bool {
		switch n := n.(type) {
		case *Ref:
			mentions[n.Var]++
		case *Target:
			mentions[n.Var]++
			assigned[n.Var] = true
		}
		return true
	})
	known := []string{"true", "false"}
	for _, v := range slices.Concat(program.Main.Vars, program.Globals) {
		if mentions[v] > 1 || assigned[v] || v.Kind == GlobalVar {
			known = append(known, v.Name)
		}
	}
	for _, v := range program.Main.Vars {
		if v.Kind != StateVar || mentions[v] != 1 {
			continue
		}
		if i := slices.IndexFunc(known, func(name string) bool { return isTypo(v.Name, name) }); i >= 0 {
			report.warn(codeMisspelt, v.Span, quoted(v.Name)+" stands only here; did you mean "+quoted(known[i])+"?")
		}
	}
}

// warnOfHandlers warns of a handler whose exception is neither declared nor
// thrown, but resembles one that is.
func warnOfHandlers(report *reporter, program *Program) {
	if len(program.Exceptions) == EndOfInput+1 || len(program.Exceptions) > mostCompared {
		return
	}
	exists := map[*Exception]bool{}
	var handlers []*Handler
	for _, unit := range program.units() {
		eachCmd(unit, func(c *Throw) { exists[c.Exception] = true })
		eachCmd(unit, func(c *Try) { handlers = append(handlers, c.Handlers...) })
	}
	var known []string
	for _, e := range program.Exceptions {
		if exists[e] = exists[e] || e.Index <= EndOfInput || slices.Contains(program.Decls, Decl(e)); exists[e] {
			known = append(known, e.Name)
		}
	}
	for _, handler := range handlers {
		name := handler.Exception.Name
		if exists[handler.Exception] {
			continue
		}
		meant := foreignExceptions[name]
		if i := slices.IndexFunc(known, func(other string) bool { return isTypo(name, other) }); i >= 0 {
			meant = known[i]
		}
		if meant != "" {
			report.warn(codeMisspelt, handler.Span, "nothing throws "+quoted(name)+"; did you mean "+quoted(meant)+"?")
		}
	}
}

// isTypo reports whether two names of some length differ in case, by a swap
// of neighbours, or by a letter in the middle. Names that differ otherwise,
// like xmin and ymin or row and rows, are too often both meant.
func isTypo(typed, meant string) bool {
	const shortest, longest = 4, 60
	if typed == meant || min(len(typed), len(meant)) < shortest || max(len(typed), len(meant)) > longest {
		return false
	}
	typed, meant = strings.ToLower(typed), strings.ToLower(meant)
	a, b := []rune(typed), []rune(meant)
	switch {
	case typed == meant:
		return true
	case strings.Contains(typed, meant), strings.Contains(meant, typed), strings.ContainsAny(typed+meant, "0123456789"), editDistance(a, b) > 1:
		return false
	case len(a) != len(b):
		return true
	}
	slices.Sort(a)
	slices.Sort(b)
	return slices.Equal(a, b)
}
