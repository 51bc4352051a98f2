package progen

import (
	"fmt"

	"github.com/impexc/impexc/lang"
)

// expr returns an expression of type t whose operators nest about depth deep.
func (g *generator) expr(s scope, t lang.Type, depth int) string {
	if depth <= 0 || g.chance(15) {
		return g.leaf(s, t)
	}
	depth--
	functions := filter(g.functions, func(f *callable) bool { return f.results[0].typ == t })
	indexable := len(s.readable(arrayOf(t))) > 0
	return choose(g, []option[string]{
		{when(t == intType, 30), func() string { return g.arithmetic(s, depth) }},
		{when(t == boolType, 40), func() string { return g.logic(s, depth) }},
		{when(t.Depth > 0, 20), func() string { return g.array(s, t, depth) }},
		{when(t.Depth < maxArrayDepth, 1) + when(indexable, 6), func() string { return g.element(s, t, depth) }},
		{2, func() string {
			return conditional(g.expr(s, boolType, depth), g.expr(s, t, depth), g.expr(s, t, depth))
		}},
		{when(len(functions) > 0, 5), func() string {
			f := pick(g, functions...)
			return apply(f.name, g.arguments(s, f, depth)...)
		}},
		{when(s.hasOld, 5), func() string {
			s.hasOld, s.vars = false, filter(s.vars, func(v variable) bool { return !v.local })
			return apply("old", g.expr(s, t, depth))
		}},
		{when(s.seesGhosts() && !g.NoIO && t == intType, 2), func() string {
			return pick(g, "consumed()", "len(inputs())", "len(outputs())")
		}},
	})
}

func (g *generator) leaf(s scope, t lang.Type) string {
	if vars := s.readable(t); len(vars) > 0 && g.chance(75+10*t.Depth) {
		return pick(g, vars...).name
	}
	if t == intType && g.chance(3) { // where machine integers overflow
		return pick(g, "4294967296", "4611686018427387904", "9223372036854775807", "-9223372036854775808", "18446744073709551617")
	}
	return Value(g.rng, t)
}

// mayFail reports whether to leave an operator unguarded. In code it then may
// throw; elsewhere it is a mistake.
func (g *generator) mayFail(s scope, exception string) bool {
	if s.mode != code {
		return !g.NoAnnotations && g.mistake(4)
	}
	if g.chance(40) {
		return false
	}
	g.mayLeave(exception)
	return true
}

// small returns an integer from 0 to limit-1.
func (g *generator) small(s scope, limit int) string {
	if g.chance(50) {
		return g.number(0, limit-1)
	}
	return binary(g.expr(s, intType, g.rng.IntN(2)), "%", fmt.Sprint(limit))
}

func (g *generator) arithmetic(s scope, depth int) string {
	sub := func() string { return g.expr(s, intType, depth) }
	reduced := func(product string) string {
		if s.repeats { // squaring in each round would soon fill the memory
			return binary(product, "%", g.number(5, 11))
		}
		return product
	}
	return choose(g, []option[string]{
		{10, func() string { return binary(sub(), pick(g, "+", "-"), sub()) }},
		{2, func() string { return binary(g.number(-2, 3), "*", sub()) }},
		{2, func() string { return reduced(binary(sub(), "*", sub())) }},
		{1, func() string { return reduced(group(g.leaf(s, intType)) + "^" + g.number(0, 3)) }},
		{6, func() string { return binary(sub(), pick(g, "/", "%"), g.divisor(s, depth)) }},
		{1, func() string { return "-" + group(sub()) }},
		{1, func() string { return apply("abs", sub()) }},
		{3, func() string { return apply(pick(g, "min", "max", "gcd"), sub(), sub()) }},
		{2, func() string {
			return apply("len", g.expr(s, pick(g, intArray, intArray, boolArray, intMatrix), depth))
		}},
	})
}

func (g *generator) divisor(s scope, depth int) string {
	switch {
	case g.mayFail(s, divByZero):
		if g.chance(40) {
			return g.small(s, 3)
		}
		return g.expr(s, intType, depth)
	case g.chance(70):
		return pick(g, "2", "3", "5", "-2", "-1")
	}
	return apply("abs", g.leaf(s, intType)) + " + 1"
}

func (g *generator) logic(s scope, depth int) string {
	sub := func() string { return g.expr(s, boolType, depth) }
	number := func() string { return g.expr(s, intType, depth) }
	return choose(g, []option[string]{
		{12, func() string { return binary(number(), pick(g, "==", "!=", "<", "<=", ">", ">="), number()) }},
		{2, func() string {
			ops := pick(g, []string{"<", "<=", "<="}, []string{">", ">=", ">="})
			return binary(number(), pick(g, ops...), number()) + " " + pick(g, ops...) + " " + group(number())
		}},
		{2, func() string { return binary(number(), pick(g, "==", "!="), number()) + " (mod " + number() + ")" }},
		{2, func() string {
			t := pick(g, boolType, intArray, boolArray, intMatrix)
			return binary(g.expr(s, t, depth), pick(g, "==", "!="), g.expr(s, t, depth))
		}},
		{6, func() string { return binary(sub(), pick(g, "&&", "&&", "||", "||", "==>", "<==>"), sub()) }},
		{2, func() string { return not(sub()) }},
		{when(g.Unranged && s.seesGhosts(), 8), func() string { return g.unranged(len(unrangedForms), g.leaf(s, intType)) }},
		{1, func() string { return apply("divides", number(), number()) }},
		{1, func() string { // only the short circuit keeps this defined
			d := g.leaf(s, intType)
			return binary(binary(d, "!=", "0"), pick(g, "&&", "==>"), binary(binary(number(), "%", d), "==", "0"))
		}},
		{2, func() string {
			v := g.binder(s, intType)
			lo, hi := g.bounds(s)
			return fmt.Sprintf("%s %s in %s..%s :: %s",
				pick(g, "forall", "exists"), v.name, group(lo), group(hi), g.expr(s.with(v), boolType, max(depth, 1)))
		}},
	})
}

// bounds returns a short range, which is sometimes empty or reversed.
func (g *generator) bounds(s scope) (lo, hi string) {
	lo, hi = pick(g, "0", "0", "0", "1", "-1"), g.small(s, 5)
	if g.chance(25) {
		hi = apply("min", apply("len", g.leaf(s, intArray)), "4")
	}
	return lo, hi
}

func (g *generator) array(s scope, t lang.Type, depth int) string {
	elem := func() string { return g.expr(s, t.Elem(), depth) }
	return choose(g, []option[string]{
		{2, func() string { return "[" + elem() + ", " + elem() + "]" }},
		{2, func() string { return apply("append", g.expr(s, t, depth), elem()) }},
		{2, func() string {
			length := g.small(s, 4)
			if g.chance(40) && g.mayFail(s, indexOutOfRange) {
				length = binary(length, "-", "1")
			}
			return apply("array", length, elem())
		}},
	})
}

// element returns an array's element of type t.
func (g *generator) element(s scope, t lang.Type, depth int) string {
	if g.mayFail(s, indexOutOfRange) {
		return group(g.expr(s, arrayOf(t), depth)) + "[" + g.index(s) + "]"
	}
	array, at := g.leaf(s, arrayOf(t)), g.leaf(s, intType)
	return conditional(fmt.Sprintf("0 <= %s < len(%s)", group(at), array), array+"["+at+"]", g.leaf(s, t))
}

// index returns an index that is in range more often than not.
func (g *generator) index(s scope) string {
	switch {
	case g.chance(12):
		return g.leaf(s, intType)
	case g.chance(30):
		return "0"
	}
	return g.small(s, 2)
}

func (g *generator) arguments(s scope, callee *callable, depth int) []string {
	args := make([]string, len(callee.params))
	for i, p := range callee.params {
		if i > 0 {
			args[i] = g.expr(s, p.typ, depth)
		} else if args[i] = g.small(s, 4); callee.needsNatural && g.mistake(5+when(g.Unranged, 25)) {
			args[i] = binary(args[i], "-", "1")
		}
	}
	return args
}
