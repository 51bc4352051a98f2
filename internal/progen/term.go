package progen

// This file writes well-typed and well-formed terms, over unit, int and void.

import "fmt"

// A decoration bounds what a term does to state and to exceptions.
type decoration struct{ state, exceptions int }

var anything = decoration{2, 2}

func (d decoration) within(limit decoration) bool {
	return d.state <= limit.state && d.exceptions <= limit.exceptions
}

// An atom is a term that has no parts, or a block.
type atom struct {
	text, from, to string
	decoration
}

var builtinAtoms = []atom{
	{"lookup(x)", "unit", "int", decoration{1, 0}}, {"lookup(y)", "unit", "int", decoration{1, 0}},
	{"update(x)", "int", "unit", decoration{2, 0}}, {"update(y)", "int", "unit", decoration{2, 0}},
	{"tag(Fail)", "int", "void", decoration{0, 1}}, {"tag(Halt)", "int", "void", decoration{0, 1}},
	{"untag(Fail)", "void", "int", decoration{0, 2}}, {"untag(Halt)", "void", "int", decoration{0, 2}},
	{"const(1)", "unit", "int", decoration{}}, {"neg", "int", "int", decoration{}}, {"forget", "int", "unit", decoration{}},
	{"empty", "void", "int", decoration{}}, {"empty", "void", "unit", decoration{}},
	{"do x := y end", "unit", "unit", decoration{2, 0}},
	{"do if x > 0 then throw Fail(y) end end", "unit", "unit", decoration{1, 1}},
	{"do for i in 0..2 do x := x + y end end", "unit", "unit", decoration{2, 0}},
}

// termExceptions declares those that builtinAtoms use.
const termExceptions = "exception Fail(int)\nexception Halt(int)"

// term composes atoms into a term within a limit, which must allow a thrower.
func (g *generator) term(atoms []atom, from, to string, limit decoration, size int) string {
	between := pick(g, "unit", "int", "int", "void")
	noCatcher, first := decoration{limit.state, 1}, decoration{min(limit.state, 1), 1}
	part := func(from, to string, limit decoration) string { return g.term(atoms, from, to, limit, size-2) }
	switch choice := g.rng.IntN(12); {
	case size <= 0:
	case choice == 0:
		return apply("down", g.term(atoms, from, to, decoration{limit.state, 2}, size-1))
	case choice == 1:
		return apply("try", g.term(atoms, from, to, noCatcher, size-1), "Fail", part("int", to, noCatcher))
	case choice == 2:
		return fmt.Sprintf("pi1 o <%s, %s>", part(from, to, first), part(from, between, noCatcher))
	case choice == 3:
		return fmt.Sprintf("pi2 o <%s, %s>", part(from, between, first), part(from, to, noCatcher))
	case choice == 4:
		return fmt.Sprintf("[%s | %s] o inl", part(from, to, noCatcher), part(between, to, limit))
	case choice == 5:
		return fmt.Sprintf("[%s | %s] o inr", part(between, to, noCatcher), part(from, to, limit))
	default:
		return g.term(atoms, between, to, limit, size-1) + " o " + part(from, between, limit)
	}
	var fitting []string
	for _, a := range atoms {
		if a.from == from && a.to == to && a.within(limit) {
			fitting = append(fitting, a.text)
		}
	}
	if from == to {
		fitting = append(fitting, "id", "id")
	}
	if len(fitting) == 0 {
		return part("int", to, limit) + " o " + part(from, "int", limit)
	}
	return pick(g, fitting...)
}
