// Package progen writes random well-typed IMP_EXC programs for property tests.
//
// Together, Program and Claims use every construct. The programs' loops and
// recursions are short and their values stay small. While it writes, the
// generator tracks facts that hold at each point, and draws annotations from
// them, so most are true. The others are near misses: a fact that held a moment
// ago or on another path, or one with an operator changed. Those are what an
// unsound verifier would prove.
//
// The same random sequence and Config always give the same text.
package progen

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/lang"
)

// Config narrows the programs. Its zero value allows all that a run can check.
type Config struct {
	// Unranged also allows quantifiers with no range, over every type.
	Unranged bool
	// Size is the largest number of top-level commands in the main program,
	// besides those that set variables up. Zero means 5.
	Size int
	// Small makes declarations fewer and nesting shallower.
	Small bool
	// BareLoops leaves out the invariants and measures of loops, for inference to find.
	BareLoops bool

	// NoAnnotations leaves out clauses, assertions, assumptions, ghosts and
	// lemmas. No throws clause then allows the exceptions that escape.
	NoAnnotations bool
	NoLoops       bool
	NoRecursion   bool
	NoProcs       bool // no procedures or lemmas
	NoFunctions   bool
	NoChoices     bool // no *
	NoIO          bool // no read, print, inputs(), consumed() or outputs()
	// NoMistakes makes every annotation true and well defined in each run that
	// meets the main precondition, and every loop end unless its guard is *.
	NoMistakes bool
}

// A Source is a file and its twin. That means the same, but has conditions that a
// run can check in place of the quantifiers which Config.Unranged allows.
type Source struct{ Text, Twin string }

// Program returns the source text of a random program.
func Program(rng *rand.Rand, config Config) string { return Triple(rng, config).Text }

// Triple returns a main program with its contract and what it calls.
func Triple(rng *rand.Rand, config Config) Source {
	g := &generator{rng: rng, Config: config}
	var parts []string
	parts = append(parts, g.declareExceptions()...)
	parts = append(parts, g.declareGlobals()...)
	if !g.NoFunctions {
		parts = append(parts, g.declareFunctions()...)
	}
	if !g.NoProcs {
		parts = append(parts, g.declareProcs()...)
	}
	// Declarations may stand on either side of the main program.
	at := len(parts)
	if g.chance(20) {
		at = rng.IntN(at + 1)
	}
	return spellOut(strings.Join(slices.Insert(parts, at, g.main()), "\n\n") + "\n")
}

// Value returns a small random value of type t, written as in the language, for
// use as an input. Arrays are mostly long enough for the programs' indices.
func Value(rng *rand.Rand, t lang.Type) string {
	switch {
	case t.Depth > 0:
		elems := make([]string, max(rng.IntN(4), rng.IntN(5)))
		for i := range elems {
			elems[i] = Value(rng, t.Elem())
		}
		return "[" + commas(elems) + "]"
	case t == boolType:
		return strconv.FormatBool(rng.IntN(2) == 0)
	}
	return strconv.Itoa(rng.IntN(10) - 3)
}

type generator struct {
	Config
	rng        *rand.Rand
	serial     int // of the latest fresh name
	exceptions []exception
	globals    []variable
	functions  []*callable // those that may be called so far
	procs      []*callable // likewise, lemmas included
	flow                   // of the body being written
}

func (g *generator) main() string {
	own := g.someVariables()
	s := scope{vars: slices.Concat(g.globals, own), depth: maxNesting - when(g.Small, 1)}
	if !g.NoAnnotations {
		s.vars = append(s.vars, variable{name: "g", ghost: true}, variable{name: "logical", ghost: true, readOnly: true})
	}
	g.enter(s)
	var lines []string
	if !g.NoAnnotations && g.chance(40) {
		pre := g.likely(s.precondition())
		g.learn(pre)
		lines = append(lines, "{ "+pre+" }")
	}
	for _, v := range own {
		if g.chance(50) { // the others are inputs
			lines = append(lines, g.initialise(v))
		}
	}
	lines = append(lines, g.commands(s, cmp.Or(g.Size, 5))...)
	if !g.NoAnnotations {
		g.leave(returnExit)
		if g.chance(85) {
			lines = append(lines, "{ "+g.postcondition(s)+" }")
		}
		lines = append(lines, g.throwsClauses(s)...)
	}
	return strings.Join(lines, "\n")
}

// chance is true in the given percentage of calls.
func (g *generator) chance(percent int) bool { return g.rng.IntN(100) < percent }

// declarations returns one of counts, or for a Small program at most 1.
func (g *generator) declarations(counts ...int) int {
	n := pick(g, counts...)
	if g.Small {
		return when(n == 1, 1)
	}
	return n
}

// mistake reports whether to get something wrong on purpose.
func (g *generator) mistake(percent int) bool { return !g.NoMistakes && g.chance(percent) }

// number returns a literal from lo to hi, both included.
func (g *generator) number(lo, hi int) string { return strconv.Itoa(lo + g.rng.IntN(hi-lo+1)) }

func (g *generator) fresh(prefix string) string {
	g.serial++
	return prefix + strconv.Itoa(g.serial)
}

func pick[T any](g *generator, from ...T) T { return from[g.rng.IntN(len(from))] }

// An option is one way to write something, and its share of the odds.
type option[T any] struct {
	weight int
	write  func() T
}

func choose[T any](g *generator, options []option[T]) T {
	total := 0
	for _, o := range options {
		total += o.weight
	}
	n, i := g.rng.IntN(total), 0
	for ; n >= options[i].weight; i++ {
		n -= options[i].weight
	}
	return options[i].write()
}

// when returns weight if allowed, and zero otherwise.
func when(allowed bool, weight int) int {
	if allowed {
		return weight
	}
	return 0
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return !keep(x) })
}
