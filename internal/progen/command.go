package progen

import (
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
)

// commands returns from one to limit commands, and any that set them up.
func (g *generator) commands(s scope, limit int) (list []string) {
	for range 1 + max(g.rng.IntN(limit), g.rng.IntN(limit)) {
		list = append(list, g.command(s)...)
	}
	if g.chance(30) {
		for i := range len(list) - 1 {
			list[i] += ";"
		}
	}
	return list
}

// block returns the commands of a branch or handler, which may end abruptly.
func (g *generator) block(s scope, abruptPercent int) []string {
	if s.mode != code || !g.chance(abruptPercent) {
		return g.commands(s, 2)
	}
	var list []string
	if g.chance(50) {
		list = g.command(s)
	}
	return append(list, g.jump(s))
}

func (g *generator) command(s scope) []string {
	isCode, nests, writes := s.mode == code, s.depth > 0, len(s.writable()) > 0
	callees := filter(g.procs, func(p *callable) bool { return isCode || p.lemma })
	of := func(write func(scope) []string) func() []string { return func() []string { return write(s) } }
	return choose(g, []option[[]string]{
		{1, func() []string { return []string{"skip"} }},
		{when(writes, 24), of(g.assignment)},
		{when(len(callees) > 0, 10), func() []string {
			callee := pick(g, callees...)
			return g.call(s, callee, "")
		}},
		{when(nests, 4+2*s.depth) + when(nests && s.inLoop, 8), of(g.branch)},
		{when(nests && isCode, 4+3*s.depth), of(g.try)},
		{when(nests && !g.NoLoops, 2*s.depth), of(g.whileLoop)},
		{when(nests && !g.NoLoops, 2*s.depth), of(g.forLoop)},
		{when(isCode && !g.NoIO, 4), of(g.read)},
		{when(isCode && !g.NoIO, 4), of(g.print)},
		{when(!g.NoAnnotations, 8), of(g.assertion)},
		{when(!g.NoAnnotations, 1) + when(!isCode, 2), of(g.assumption)},
		{when(isCode && !g.NoAnnotations, 3), of(g.ghost)},
	})
}

func (g *generator) initialise(v variable) string {
	value := Value(g.rng, v.typ)
	g.write(v.name)
	g.learn(binary(v.name, "==", value))
	return v.name + " := " + value
}

type target struct {
	text, variable string
	typ            lang.Type
}

func (t target) indexed() bool { return t.text != t.variable }

// target returns a part of v that has the given depth of array.
func (g *generator) target(s scope, v variable, depth int) target {
	t := target{v.name, v.name, v.typ}
	for ; t.typ.Depth > depth; t.typ = t.typ.Elem() {
		t.text += "[" + g.index(s) + "]"
	}
	return t
}

// targetOf returns a target of type t, if there is one.
func (g *generator) targetOf(s scope, t lang.Type) (target, bool) {
	vars := filter(s.writable(), func(v variable) bool {
		return v.typ == t || s.mode == code && v.typ.Base == t.Base && v.typ.Depth > t.Depth
	})
	if len(vars) == 0 {
		return target{}, false
	}
	return g.target(s, pick(g, vars...), t.Depth), true
}

// store records the assignment of targets, and returns them and their variables.
func (g *generator) store(s scope, targets ...target) (text string, variables []string) {
	var texts []string
	for _, t := range targets {
		texts, variables = append(texts, t.text), append(variables, t.variable)
	}
	if s.mode == code && slices.ContainsFunc(targets, target.indexed) {
		g.mayLeave(indexOutOfRange)
	}
	g.write(variables...)
	return commas(texts), variables
}

func (g *generator) assignment(s scope) []string {
	var targets []target
	var values []string
	v := pick(g, s.writable()...)
	for range pick(g, 1, 1, 1, 1, 2, 2, 3) {
		if g.chance(65) { // otherwise it may alias the target before
			v = pick(g, s.writable()...)
		}
		depth := v.typ.Depth
		if g.chance(70) && (s.mode == code || g.mistake(20)) {
			depth = g.rng.IntN(max(depth, 1))
		}
		t := g.target(s, v, depth)
		value := "*"
		if g.NoChoices || s.mode != code || depth > 0 || g.chance(90) {
			value = g.expr(s, t.typ, 1+g.rng.IntN(2))
		}
		targets, values = append(targets, t), append(values, value)
	}
	text, variables := g.store(s, targets...)
	for i, t := range targets {
		if values[i] == "*" {
			continue
		}
		fact := binary(t.text, "==", values[i])
		operands := strings.TrimPrefix(t.text, t.variable) + " " + values[i]
		if mentions(operands, variables...) || slices.Contains(variables[i+1:], t.variable) {
			g.stale = append(g.stale, fact)
		} else {
			g.learn(fact)
		}
	}
	return []string{text + " := " + commas(values)}
}

func (g *generator) read(s scope) []string {
	t, ok := g.targetOf(s, intType)
	if !ok {
		return g.print(s)
	}
	g.mayLeave(endOfInput, "consumed() == len(inputs())")
	g.write(inputPosition)
	g.store(s, t)
	if !t.indexed() {
		g.learn(t.text + " == inputs()[consumed() - 1]")
	}
	return []string{"read " + t.text}
}

func (g *generator) print(s scope) []string {
	var args, learnt []string
	for range pick(g, 1, 1, 2, 3) {
		arg := pick(g, `"at"`, `"two words"`, `""`)
		if g.chance(80) {
			t := g.someType()
			if arg = g.expr(s, t, 1); t == intType {
				learnt = []string{binary("outputs()[len(outputs()) - 1]", "==", arg)}
			}
		}
		args = append(args, arg)
	}
	g.write(output)
	g.learn(learnt...)
	return []string{"print " + commas(args)}
}

// condition returns the condition of an if, and what each branch learns.
func (g *generator) condition(s scope) (cond string, ifTrue, ifFalse facts) {
	if s.mode == code && !g.NoChoices && g.chance(12) {
		return pick(g, "*", "(*)"), nil, nil
	}
	cond = g.logic(s, g.rng.IntN(2))
	return cond, facts{cond}, facts{not(cond)}
}

func (g *generator) branch(s scope) []string {
	var text string
	var ends []facts
	for _, keyword := range []string{"if", "elif", "elif"}[:pick(g, 1, 1, 1, 1, 2, 3)] {
		cond, ifTrue, ifFalse := g.condition(s)
		otherwise := slices.Concat(g.facts, ifFalse)
		g.learn(ifTrue...)
		text += section(keyword+" "+cond+" then", g.block(s.inner(), 25+when(s.inLoop, 25)))
		ends = append(ends, g.facts)
		g.resume(otherwise)
	}
	if g.chance(50) {
		text += section("else", g.block(s.inner(), 5))
	}
	g.resume(g.join(append(ends, g.facts)))
	return []string{text + "end"}
}

func (g *generator) ghost(s scope) []string {
	s.mode, s.inLoop, s.nested, s.depth = ghostCode, false, false, min(s.depth, 1)
	list := g.command(s)
	for i := range list {
		list[i] = "ghost " + list[i]
	}
	return list
}

// call writes a call of callee. If count is not empty, it is the first argument.
func (g *generator) call(s scope, callee *callable, count string) []string {
	if callee.lemma {
		s.mode = ghostCode
	}
	var targets []target
	for _, result := range callee.results {
		if t, ok := g.targetOf(s, result.typ); ok {
			targets = append(targets, t)
		}
	}
	args := g.arguments(s, callee, 1)
	if count != "" {
		args[0] = count
	}
	g.write(callee.writes...)
	for _, e := range callee.raises {
		g.mayLeave(e.name)
	}
	call := apply(callee.name, args...)
	if len(targets) == 0 || len(targets) < len(callee.results) || g.chance(10) {
		return []string{call}
	}
	text, variables := g.store(s, targets...)
	distinct := len(targets) == 1 || variables[0] != variables[1]
	if distinct && !slices.ContainsFunc(targets, target.indexed) {
		g.learn(g.promised(s, callee, args, variables)...)
	}
	return []string{text + " := " + call}
}

// promised returns those of callee's postconditions that can be put in the
// caller's terms by replacing names.
func (g *generator) promised(s scope, callee *callable, args, targets []string) (known facts) {
	replacement := map[string]string{}
	unusable := []string{"old", "forall", "exists", placeholder}
	for _, global := range g.globals {
		if slices.Contains(targets, global.name) || !slices.Contains(s.vars, global) {
			unusable = append(unusable, global.name)
		}
	}
	for i, param := range callee.params {
		replacement[param.name] = group(args[i])
		if mentions(args[i], slices.Concat(targets, callee.writes)...) {
			unusable = append(unusable, param.name)
		}
	}
	for i, result := range callee.results {
		replacement[result.name] = targets[i]
	}
	for _, promise := range callee.ensures.without(unusable...) {
		known = append(known, word.ReplaceAllStringFunc(promise, func(name string) string {
			if text, ok := replacement[name]; ok {
				return text
			}
			return name
		}))
	}
	return known
}
