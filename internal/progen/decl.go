package progen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
)

const (
	divByZero       = "DivByZero"
	indexOutOfRange = "IndexOutOfRange"
	endOfInput      = "EndOfInput"
)

type exception struct {
	name    string
	payload []variable // as a throws clause binds it
}

// payloadNames are bound by throws clauses, and by nothing else.
var payloadNames = []string{"v", "w"}

func newException(name string, payload ...lang.Type) exception {
	e := exception{name: name}
	for i, t := range payload {
		e.payload = append(e.payload, variable{name: payloadNames[i], typ: t, readOnly: true})
	}
	return e
}

var builtinExceptions = []exception{
	newException(divByZero), newException(indexOutOfRange, intType), newException(endOfInput),
}

func (g *generator) declareExceptions() []string {
	g.exceptions = append(slices.Clone(builtinExceptions), newException("Stop"), newException("Fail", intType))
	if g.chance(50) {
		return nil
	}
	first, second := g.someType(), g.someType()
	g.exceptions = append(g.exceptions, newException("Pair", first, second))
	return []string{fmt.Sprintf("exception Pair(%v, %v)", first, second)}
}

func (g *generator) declareGlobals() (decls []string) {
	for _, name := range []string{"G", "H"}[:g.rng.IntN(3)] {
		g.globals = append(g.globals, variable{name: name, typ: g.someType()})
	}
	if len(g.globals) > 0 {
		decls = append(decls, "var "+typed(g.globals))
	}
	if !g.NoAnnotations && g.chance(40) {
		ghost := variable{name: "Seen", typ: g.someType(), ghost: true}
		g.globals = append(g.globals, ghost)
		decls = append(decls, "ghost var "+typed([]variable{ghost}))
	}
	return decls
}

func typed(vars []variable) string {
	list := make([]string, len(vars))
	for i, v := range vars {
		list[i] = v.name + ": " + v.typ.String()
	}
	return commas(list)
}

// A callable is a function, procedure or lemma. Its first parameter, if any, is
// the small integer n that recursion counts down.
type callable struct {
	name            string
	lemma           bool
	params, results []variable
	needsNatural    bool // requires n >= 0
	ensures         facts
	writes          []string
	raises          []exception
}

const counter = "n"

// signatures returns callables that call each other if recursive, or else one.
func (g *generator) signatures(prefix string, results int) (group []*callable, recursive bool) {
	recursive = !g.NoRecursion && g.chance(35)
	for range 1 + when(recursive && g.chance(25), 1) {
		c := &callable{name: g.fresh(prefix)}
		for i, name := range []string{counter, "k", "u"}[:max(g.rng.IntN(4), when(recursive, 1))] {
			c.params = append(c.params, variable{name: name, readOnly: true})
			if i > 0 {
				c.params[i].typ = g.someType()
			}
		}
		for _, name := range []string{"r", "s"}[:results] {
			c.results = append(c.results, variable{name: name, typ: g.someType(), local: true})
		}
		c.needsNatural = !g.NoAnnotations && len(c.params) > 0 && g.chance(35+when(g.Unranged, 35))
		group = append(group, c)
	}
	return group, recursive
}

// entryClauses returns the requires and decreases of c.
func (g *generator) entryClauses(c *callable, recursive bool) (clauses []string) {
	if c.needsNatural && g.Unranged {
		clauses = append(clauses, "requires "+g.unranged(naturalForms, counter))
	} else if c.needsNatural {
		clauses = append(clauses, "requires "+counter+" >= 0")
	}
	if recursive && !g.NoAnnotations && g.chance(85) {
		clauses = append(clauses, "decreases "+counter)
	}
	return clauses
}

func (g *generator) declareFunctions() (decls []string) {
	for range g.declarations(0, 0, 1, 1, 2) {
		cycle, recursive := g.signatures("f", 1)
		for _, f := range cycle {
			f.results = cycle[0].results
		}
		for i, f := range cycle {
			s, t := scope{vars: f.params, mode: functionBody, repeats: true}, f.results[0].typ
			body := g.expr(s, t, 2)
			if recursive {
				body = conditional(counter+" <= 0", body, g.recursiveCase(s, cycle[(i+1)%len(cycle)]))
			}
			heading := fmt.Sprintf("function %s(%s): %v", f.name, typed(f.params), t)
			decls = append(decls, section(heading, g.entryClauses(f, recursive))+"  := "+body)
		}
		g.functions = append(g.functions, cycle...)
	}
	return decls
}

func (g *generator) recursiveCase(s scope, next *callable) string {
	args := g.arguments(s, next, 1)
	args[0] = counter + " - 1"
	call := apply(next.name, args...)
	switch t := next.results[0].typ; t {
	case intType:
		return binary(call, pick(g, "+", "-"), g.expr(s, t, 1))
	case boolType:
		return binary(g.expr(s, t, 1), pick(g, "&&", "||", "<==>"), call)
	default:
		return apply("append", call, g.expr(s, t.Elem(), 1))
	}
}

func (g *generator) declareProcs() (decls []string) {
	for range g.declarations(0, 1, 1, 2, 3) {
		lemma := !g.NoAnnotations && g.chance(25)
		cycle, recursive := g.signatures("p", pick(g, 0, 1, 1, 1, 2))
		for _, p := range cycle {
			// Until a body is written, assume the worst of it.
			p.lemma, p.writes = lemma, append(names(g.globals), inputPosition, output)
			if !lemma && len(cycle) > 1 {
				p.raises = g.exceptions
			}
		}
		for i, p := range cycle {
			var next *callable
			if recursive {
				next = cycle[(i+1)%len(cycle)]
			}
			decls = append(decls, g.proc(p, next))
		}
		g.procs = append(g.procs, cycle...)
	}
	return decls
}

// proc writes p, which calls next, if that is not nil, on a smaller n.
func (g *generator) proc(p, next *callable) string {
	own := slices.Concat(p.results, g.someVariables()[1:])
	if !g.NoAnnotations && g.chance(30) {
		own = append(own, variable{name: "g", ghost: true})
	}
	for i := range own {
		own[i].local, own[i].ghost = true, own[i].ghost || p.lemma
	}
	locals := own[len(p.results):]
	s := scope{vars: slices.Concat(g.globals, p.params, own), depth: maxNesting - 1 - max(g.rng.IntN(2), when(g.Small, 1)), repeats: true}
	keyword := "proc"
	if p.lemma {
		keyword, s.mode = "lemma", ghostCode
	}
	g.enter(s)
	g.private = names(locals)
	if p.needsNatural {
		g.learn(counter + " >= 0")
	}
	body := g.procBody(s, p, next, locals)
	g.leave(returnExit)
	effects := append(names(g.globals), inputPosition, output)
	p.writes = filter(effects, func(name string) bool { return slices.Contains(g.written, name) })
	p.raises = g.escaping()

	heading := fmt.Sprintf("%s %s(%s)", keyword, p.name, typed(p.params))
	if len(p.results) > 0 {
		heading += " returns (" + typed(p.results) + ")"
	}
	clauses := g.entryClauses(p, next != nil)
	if !g.NoAnnotations && (len(clauses) > 0 || next != nil || g.chance(50)) {
		for range 1 + g.rng.IntN(2) {
			promise := g.postcondition(s)
			p.ensures, clauses = append(p.ensures, promise), append(clauses, "ensures "+promise)
		}
		clauses = append(clauses, g.throwsClauses(s, names(p.results)...)...)
	}
	return section(heading, clauses) + section("do", body) + "end"
}

func (g *generator) procBody(s scope, p, next *callable, locals []variable) []string {
	// A local must be assigned somewhere. Doing so late lets its zero be read.
	var body []string
	initialise := func(vars []variable) {
		for _, v := range vars {
			body = append(body, strings.Repeat("ghost ", when(v.ghost && !p.lemma, 1))+g.initialise(v))
		}
	}
	early := max(g.rng.IntN(len(locals)+1), g.rng.IntN(len(locals)+1))
	if p.needsNatural && g.Unranged && g.chance(50) {
		body = g.forgottenBound()
	}
	initialise(locals[:early])
	body = append(body, g.commands(s, 2)...)
	var afterCall facts
	if next != nil {
		skipped := g.facts
		call := g.call(s, next, counter+" - 1")
		afterCall = g.facts
		g.resume(g.join([]facts{skipped, g.facts}))
		body = append(body, section("if "+counter+" > 0 then", call)+"end")
	}
	initialise(locals[early:])
	for _, result := range p.results {
		if g.chance(75) { // in terms that the contract can state
			value := g.expr(s.without(slices.Concat(g.private, names(p.results))), result.typ, 1)
			g.write(result.name)
			g.learn(binary(result.name, "==", value))
			body = append(body, result.name+" := "+value)
		}
	}
	if next == p { // only now is it known what that call may throw
		for _, e := range g.escaping() {
			g.exits = append(g.exits, exit{e.name, afterCall})
		}
	}
	return body
}

// forgottenBound asserts what the precondition gives, after a loop that loses it.
// The routine is then right and not proved, and only a bad call makes it fail.
func (g *generator) forgottenBound() []string {
	return []string{fmt.Sprintf("%[1]s := %[2]s; for i in 0..1 invariant true do %[1]s := %[2]s end; assert %[1]s >= 0", g.helper("t"), counter)}
}
