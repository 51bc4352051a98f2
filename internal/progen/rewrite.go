package progen

// This file writes the two blocks that an equiv or a theorem compares.

import (
	"fmt"
	"slices"
	"strings"
)

// A rewrite is two lists of commands. If it is exact, they do the same in every
// context, to ghosts too; otherwise they may or may not.
type rewrite struct {
	left, right []string
	exact       bool
}

// around puts both sides between the same commands.
func (r rewrite) around(before, after []string) rewrite {
	return rewrite{slices.Concat(before, r.left, after), slices.Concat(before, r.right, after), r.exact}
}

func blockOf(commands []string) string { return section("do", commands) + "end" }

// The variables and routines that rewrites use.
const (
	ghostName = "g"
	level     = "Level"
)

func (g *generator) declareRewriteHelpers() []string {
	g.globals = append(g.globals, variable{name: level})
	heading := "proc settle(n)" + pick(g, "", " ensures true")
	return []string{
		"var " + level,
		"lemma suppose(holds: bool)" + pick(g, "", " ensures holds") + " do assume holds end",
		heading + "\n" + blockOf(g.overwriteThenRecall(level, "n")),
	}
}

// overwriteThenRecall sets a variable, and then has a loop that looks at what it was.
func (g *generator) overwriteThenRecall(name, rounds string) []string {
	recalled := binary(apply("old", name), pick(g, "==", "!=", "<="), g.number(0, 2))
	return []string{name + " := 0", fmt.Sprintf("for i in 0..%s do %s end", rounds, g.assuming(recalled))}
}

// assuming returns one of the commands that have no outcome where cond is false.
func (g *generator) assuming(cond string) string {
	return fmt.Sprintf(pick(g, "assume %s", "assume %s", "ghost assume %s", "ghost if !(%s) then assume false end", "suppose(%s)"), cond)
}

// filtering returns a condition that many states meet and many do not.
func (g *generator) filtering(s scope) string {
	operand := pick(g, "x", "y", level, ghostName)
	switch {
	case g.Unranged && g.chance(40):
		return g.unranged(len(unrangedForms), operand)
	case g.chance(30):
		return binary(operand, pick(g, "==", "<="), apply("old", operand))
	case g.chance(20):
		return g.logic(s.assertion(), 1)
	}
	return binary(operand, pick(g, "==", "!=", ">", "<="), g.number(0, 1))
}

func (g *generator) rewrite(s scope) rewrite {
	some := func() []string { return g.commands(s, 1) }
	one := func(format string, args ...any) []string { return []string{fmt.Sprintf(format, args...)} }
	g.resume(nil)
	defer g.resume(nil)
	return choose(g, []option[rewrite]{
		{2, func() rewrite {
			same := some()
			opening, closing, _ := strings.Cut(pick(g, "if true then|end", "try|finally skip end", "for once in 0..1 do|end"), "|")
			return rewrite{same, []string{section(opening, same) + closing}, true}
		}},
		{3, func() rewrite {
			left := strings.Join(some(), "\n")
			return rewrite{[]string{left}, []string{g.swapOperator(left)}, false}
		}},
		{3, func() rewrite {
			write := func() string { return "ghost " + ghostName + " := " + pick(g, "0", "1", "x") }
			return rewrite{[]string{write()}, []string{pick(g, "skip", write())}, false}
		}},
		{2, func() rewrite {
			cond := g.filtering(s)
			return rewrite{[]string{g.assuming(cond)}, []string{g.assuming(cond)}, true}
		}},
		{4, func() rewrite {
			return rewrite{[]string{g.assuming(g.filtering(s))}, []string{pick(g, "skip", "skip", g.assuming(g.filtering(s)))}, false}
		}},
		{4, func() rewrite {
			unlike := rewrite{one("y := x"), one("y := %s", pick(g, "abs(x)", "max(x, 1)", "x % 2", level)), false}
			return unlike.around([]string{g.assuming(g.filtering(s))}, nil)
		}},
		// The sides of the next two differ only where they have no outcome.
		{2, func() rewrite {
			cond, same := binary("x", pick(g, "!=", ">"), g.number(0, 1)), some()
			guarded := []string{section("if "+cond+" then", same) + "else y := y + 1 end"}
			return rewrite{same, guarded, true}.around([]string{g.assuming(cond)}, nil)
		}},
		{2, func() rewrite {
			counting := one("y := 0; while y < x %s do y := y + 1 end", pick(g, "", "invariant y <= x decreases x - y"))
			return rewrite{counting, one("y := x"), true}.around([]string{g.assuming("x >= 0")}, nil)
		}},
		{3, func() rewrite {
			rounds := pick(g, "1", "y")
			after := pick(g, one("settle(%s)", rounds), one("settle(%s)", rounds), g.overwriteThenRecall(level, rounds))
			return rewrite{one("%s := %s", level, g.number(0, 2)), one("%s := %s", level, g.number(0, 2)), false}.around(nil, after)
		}},
	})
}

// context returns commands to stand before or after a rewrite, often none.
func (g *generator) context(s scope, params ...string) []string {
	return choose(g, []option[[]string]{
		{6, func() []string { return nil }},
		{2, func() []string { g.resume(nil); return g.commands(s, 1) }},
		{2, func() []string { return []string{g.assuming(g.filtering(s))} }},
		{2, func() []string {
			return []string{pick(g, "x", "y", level, "ghost "+ghostName) + " := " + g.number(0, 1)}
		}},
		{when(len(params) > 0, 5), func() []string { return []string{pick(g, params...) + "()"} }},
	})
}
