package progen

import (
	"fmt"
	"slices"
)

// jump returns a command that leaves abruptly.
func (g *generator) jump(s scope) string {
	leave := func(kind string) func() string {
		return func() string { g.leave(kind); return kind }
	}
	return choose(g, []option[string]{
		{5, func() string { return g.throw(s) }},
		{2, leave(returnExit)},
		{when(s.inLoop, 5), leave(breakExit)},
		{when(s.inLoop, 5), func() string { g.resume(facts{unreachable}); return "continue" }},
	})
}

func (g *generator) throw(s scope) string {
	e := pick(g, g.exceptions[len(builtinExceptions):]...)
	if g.chance(10) {
		e = pick(g, builtinExceptions...)
	}
	var args, known []string
	for _, v := range e.payload {
		arg := g.expr(s, v.typ, 1)
		args, known = append(args, arg), append(known, binary(v.name, "==", arg))
	}
	g.leave(e.name, known...)
	return "throw " + withPayload(e.name, args)
}

func (g *generator) try(s scope) []string {
	s = s.inner()
	start := g.mark()
	text := section("try", g.block(s, 45))
	ends := []facts{g.facts}

	// Take every handler's exits first: none catches what its siblings throw.
	var handled []exception
	var entries []facts
	for _, i := range g.rng.Perm(len(g.exceptions)) {
		e := g.exceptions[i]
		thrown := slices.ContainsFunc(g.exits[start.exits:], func(x exit) bool { return x.kind == e.name })
		if len(handled) < 3 && g.chance(6+when(thrown, 70)) {
			entry := g.preserved(start) // a handler that never runs says no more than that
			if thrown {
				entry = g.join(g.catch(start, e.name))
			}
			handled, entries = append(handled, e), append(entries, entry)
		}
	}
	for i, e := range handled {
		g.resume(entries[i].without(payloadNames...))
		text += g.handler(s, e)
		ends = append(ends, g.facts)
	}
	after := g.join(ends)

	if len(handled) == 0 || g.chance(40) {
		g.resume(g.preserved(start))
		cleanup := g.mark()
		text += section("finally", g.block(s, 10))
		changed := g.written[cleanup.written:]
		forget(g.exits[start.exits:cleanup.exits], changed)
		after = after.without(changed...)
	}
	g.resume(after)
	return []string{text + "end"}
}

func (g *generator) handler(s scope, e exception) string {
	var bound []variable
	if g.chance(80) {
		for _, value := range e.payload {
			v := g.binder(s, value.typ)
			if slices.Contains(names(bound), v.name) {
				v.name = g.fresh("e")
			}
			bound = append(bound, v)
		}
	}
	start := g.mark()
	g.hide(start, names(bound)...)
	body := g.block(s.with(bound...), 15)
	g.hide(start, names(bound)...)
	return section("catch "+withPayload(e.name, names(bound))+" =>", body)
}

// helper returns a new variable that only the loop that asks for it assigns.
func (g *generator) helper(prefix string) string {
	name := g.fresh(prefix)
	g.private = append(g.private, name)
	g.write(name)
	return name
}

// accumulator returns the parts of a variable that grows in each round of a
// loop: its start, its step, and the invariant that ties it to the rounds done.
func (g *generator) accumulator(rounds string) (start, step, invariant []string) {
	if g.chance(50) {
		return nil, nil, nil
	}
	name, k := g.helper("t"), g.number(1, 3)
	format := func(text string) []string { return []string{fmt.Sprintf(text, name, k, group(rounds))} }
	if g.chance(60) {
		return format("%[1]s := %[2]s"), format("%[1]s := %[1]s + %[2]s"), format("%[1]s == %[2]s * %[3]s + %[2]s")
	}
	return format("%[1]s := []"), format("%[1]s := append(%[1]s, len(%[1]s) + %[2]s)"),
		format("len(%[1]s) == %[3]s && forall q in 0..%[3]s :: %[1]s[q] == q + %[2]s")
}

func (s scope) loopBody() scope {
	s = s.inner()
	s.inLoop, s.repeats = true, true
	return s
}

// invariants returns a loop's clauses: its own, and maybe one on what holds
// at its start and is preserved by its body.
func (g *generator) invariants(s scope, start mark, own []string) (clauses []string) {
	if g.NoAnnotations || g.BareLoops || g.chance(10) {
		return nil
	}
	if g.chance(50) {
		own = append(slices.Clone(own), g.claim(s, g.preserved(start), start.facts))
	}
	for _, invariant := range own {
		if g.mistake(3) {
			invariant = g.mutate(invariant)
		}
		clauses = append(clauses, "invariant "+invariant)
	}
	return clauses
}

// whileLoop writes a loop that counts its rounds up to a small limit.
func (g *generator) whileLoop(s scope) []string {
	initial := g.small(s, 5)
	count, limit := g.helper("c"), g.helper("n")
	setUp, accumulate, invariants := g.accumulator(count)
	setUp = slices.Concat([]string{fmt.Sprintf("%s, %s := 0, %s", count, limit, initial)}, setUp)
	step := append(accumulate, fmt.Sprintf("%[1]s := %[1]s + 1", count))
	inRange := fmt.Sprintf("0 <= %s <= %s", count, limit)
	s = s.with(variable{name: count, readOnly: true, local: true})

	start := g.mark()
	g.resume(nil)
	guard, ends := binary(count, "<", limit), true
	var first, last []string
	switch {
	case g.chance(25):
		guard = binary(guard, "&&", g.logic(s.loopBody(), 1))
	case s.mode == code && g.chance(20):
		first = []string{section("if "+not(guard)+" then", []string{"break"}) + "end"}
		guard = "true"
		g.mayLeave(breakExit)
	case s.mode == code && !g.NoChoices && g.chance(15):
		guard, inRange, ends = "*", "0 <= "+count, false
	}
	invariants = append(invariants, inRange)
	if s.mode == code && g.mistake(5) { // continue then skips the step
		last = step
	} else {
		first = append(first, step...)
		g.learn(invariants...)
	}
	body := slices.Concat(first, g.block(s.loopBody(), 10), last)

	clauses := g.invariants(s, start, invariants)
	if !g.NoAnnotations && !g.BareLoops && (ends && g.chance(80) || g.mistake(20)) {
		clauses = append(clauses, g.decreases(s, binary(limit, "-", count)))
	}
	g.resume(slices.Concat(g.preserved(start), invariants))
	if broken := len(g.catch(start, breakExit)) > 0; !broken && ends {
		g.learn(not(guard))
	} else if ends {
		g.stale = append(g.stale, not(guard))
	}
	return append(setUp, section("while "+guard, clauses)+section("do", body)+"end")
}

func (g *generator) forLoop(s scope) []string {
	lo, hi := g.bounds(s)
	v := g.binder(s, intType)
	setUp, accumulate, invariants := g.accumulator(binary(v.name, "-", lo))
	s = s.with(v)

	g.hide(g.mark(), v.name)
	start := g.mark()
	g.resume(facts{binary(lo, "<=", v.name)})
	invariants = append(invariants, g.facts...)
	body := append(accumulate, g.block(s.loopBody(), 10)...)
	clauses := g.invariants(s, start, invariants)
	g.catch(start, breakExit)
	g.hide(start, v.name)
	g.resume(g.preserved(start))
	heading := fmt.Sprintf("for %s in %s..%s", v.name, group(lo), group(hi))
	return append(setUp, section(heading, clauses)+section("do", body)+"end")
}
