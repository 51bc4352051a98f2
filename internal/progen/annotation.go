package progen

import (
	"slices"
	"strings"
)

// claim returns an annotation that follows from known, or else a near miss.
func (g *generator) claim(s scope, known facts, stale []string) string {
	s = s.assertion()
	if g.mistake(10) {
		return choose(g, []option[string]{
			{when(len(stale) > 0, 4), func() string { return g.recent(stale) }},
			{when(len(known) > 0, 2), func() string { return g.mutate(g.recent(known)) }},
			{1, func() string { return g.expr(s, boolType, 2) }},
		})
	}
	return choose(g, []option[string]{
		{when(len(known) > 0, 8), func() string { return g.recent(known) }},
		{when(len(known) > 1, 3), func() string { return binary(g.recent(known), "&&", g.recent(known)) }},
		{when(len(known) > 0, 1), func() string { return binary(g.expr(s, boolType, 2), "==>", g.recent(known)) }},
		{2, func() string { return g.law(s) }},
	})
}

// mutate changes one operator of a claim and keeps it well typed.
func (g *generator) mutate(claim string) string {
	if changed := g.swapOperator(claim); changed != claim {
		return changed
	}
	return not(claim)
}

// swapOperator changes one operator, if text has one that can be.
func (g *generator) swapOperator(text string) string {
	swaps := filter([][2]string{
		{" == ", " != "}, {" <= ", " < "}, {" >= ", " > "}, {" || ", " && "},
		{" + ", " - "}, {" - ", " + "}, {"exists ", "forall "},
	}, func(swap [2]string) bool { return strings.Contains(text, swap[0]) })
	if len(swaps) == 0 {
		return text
	}
	swap := pick(g, swaps...)
	return strings.Replace(text, swap[0], swap[1], 1)
}

// law returns an instance of something that is true in every state. The bound
// name q is used nowhere else, so it captures nothing.
func (g *generator) law(s scope) string {
	if g.chance(25) {
		p := g.expr(s, boolType, 2)
		return binary(p, "||", not(p))
	}
	laws := []string{
		"min($1, $2) <= max($1, $2)",
		"divides(gcd($1, $2), $1)",
		"$2 != 0 ==> 0 <= $1 % $2 < abs($2)",
		"$2 == 0 || $1 == $2 * ($1 / $2) + $1 % $2",
		"$1 + $2 == $1 (mod $2)",
		"$1^2 >= 0",
		"append($3, $1)[len($3)] == $1",
		"forall q in 0..len($3) :: exists q' in 0..q + 1 :: $3[q] <= $3[q']",
		"forall q in 0..2, q' in q..3 :: q + $1 <= q' + $1",
		"forall q :: 0 <= q < len($3) ==> append($3, $1)[q] == $3[q]",
		"exists q :: $1 <= q && q < $1 + 2 && q % 2 == 0",
		"forall q: int[] :: len(append(q, $1)) > 0",
	}
	if !g.NoIO {
		laws = append(laws, "0 <= consumed() <= len(inputs())")
	}
	operands := strings.NewReplacer(
		"$1", group(g.expr(s, intType, 1)), "$2", group(g.expr(s, intType, 1)), "$3", group(g.leaf(s, intArray)))
	return operands.Replace(pick(g, laws...))
}

// likely returns a condition that most states meet, for use as an assumption.
func (g *generator) likely(s scope) string {
	if g.Unranged && g.chance(30) {
		return g.unranged(naturalForms, g.leaf(s, intType))
	}
	if g.chance(50) {
		return binary(g.leaf(s, intType), pick(g, "!=", ">=", ">"), g.number(-3, -1))
	}
	return binary(g.expr(s, boolType, 1), "||", binary(g.leaf(s, intType), ">=", "0"))
}

func (g *generator) assertion(s scope) []string {
	claim := g.claim(s, g.facts, g.stale)
	if s.nested && g.chance(40) { // at the top level, braces could be a pre- or postcondition
		return []string{"{ " + claim + " }"}
	}
	return []string{"assert " + claim}
}

func (g *generator) assumption(s scope) []string {
	cond := g.likely(s.assertion())
	g.learn(cond)
	return []string{"assume " + cond}
}

// atExits returns a claim about the exits of a kind that leaves out hidden names.
func (g *generator) atExits(s scope, kind string, hidden []string) string {
	var paths []facts
	stale := g.stale
	for _, e := range g.exits {
		if e.kind == kind {
			paths = append(paths, e.facts.without(hidden...))
			stale = slices.Concat(stale, e.facts)
		}
	}
	return g.claim(s.without(hidden), g.join(paths), facts(stale).without(hidden...))
}

func (g *generator) postcondition(s scope) string { return g.atExits(s, returnExit, g.private) }

// escaping returns the exceptions that may leave the body.
func (g *generator) escaping() []exception {
	return filter(g.exceptions, func(e exception) bool {
		return slices.ContainsFunc(g.exits, func(x exit) bool { return x.kind == e.name })
	})
}

func (g *generator) throwsClauses(s scope, results ...string) (clauses []string) {
	hidden := slices.Concat(g.private, results)
	for _, e := range g.escaping() {
		if g.mistake(4) {
			continue
		}
		for range pick(g, 1, 1, 1, 1, 1, 2) {
			clause := "throws " + e.name
			if g.chance(60) {
				clause = "throws " + withPayload(e.name, names(e.payload)) + " => " +
					g.atExits(s.with(e.payload...), e.name, hidden)
			}
			clauses = append(clauses, clause)
		}
	}
	return clauses
}

// decreases writes a clause for a measure that does get smaller.
func (g *generator) decreases(s scope, measure string) string {
	switch {
	case g.mistake(5 + when(g.Small, 20)): // a Small program has few measures
		measure = pick(g, binary(measure, "-", "2"), "-"+group(measure), "1")
	case g.chance(15):
		measure = g.number(0, 2) + ", " + measure
	case g.chance(15):
		measure += ", " + g.leaf(s, intType)
	}
	return "decreases " + measure
}
