package progen

import (
	"slices"

	"github.com/impexc/impexc/lang"
)

var (
	intType    = lang.Type{}
	boolType   = lang.Type{Base: lang.BoolType}
	intArray   = arrayOf(intType)
	boolArray  = arrayOf(boolType)
	intMatrix  = arrayOf(intArray)
	boolMatrix = arrayOf(boolArray)
)

const maxArrayDepth = 2

func arrayOf(t lang.Type) lang.Type { return lang.Type{Base: t.Base, Depth: t.Depth + 1} }

func (g *generator) someType() lang.Type {
	if g.chance(60) {
		return intType
	}
	return pick(g, boolType, boolType, boolType, intArray, intArray, intArray, boolArray, intMatrix)
}

type variable struct {
	name     string
	typ      lang.Type
	ghost    bool
	readOnly bool
	local    bool // has no value on entry, so old does not apply
	bound    bool
}

// someVariables returns variables for a body. Every body draws on the same
// names, so that confusing two scopes shows.
func (g *generator) someVariables() []variable {
	vars := []variable{{name: "x"}, {name: "y"}}
	for _, v := range []variable{
		{name: "z"}, {name: "p", typ: boolType}, {name: "a", typ: intArray}, {name: "b", typ: intArray},
		{name: "flags", typ: boolArray}, {name: "m", typ: intMatrix}, {name: "grid", typ: boolMatrix},
	} {
		if g.chance(60 - 15*v.typ.Depth) {
			vars = append(vars, v)
		}
	}
	return vars
}

func names(vars []variable) []string {
	list := make([]string, len(vars))
	for i, v := range vars {
		list[i] = v.name
	}
	return list
}

// A mode is the kind of text being written, which decides what it may use.
type mode int

const (
	code mode = iota
	functionBody
	ghostCode
	annotation
)

// maxNesting is how deep the commands of the main program nest.
const maxNesting = 3

// A scope says what may be written at a point.
type scope struct {
	vars    []variable
	mode    mode
	depth   int  // how much further commands may nest
	nested  bool // inside another command
	inLoop  bool
	repeats bool // may run many times, so products must be reduced
	hasOld  bool
}

func (s scope) seesGhosts() bool { return s.mode == ghostCode || s.mode == annotation }

func (s scope) precondition() scope {
	s.mode, s.hasOld = annotation, false
	return s
}

func (s scope) assertion() scope {
	s.mode, s.hasOld = annotation, true
	return s
}

func (s scope) inner() scope {
	s.depth--
	s.nested = true
	return s
}

// with adds variables, which hide those of the same names.
func (s scope) with(vars ...variable) scope {
	s = s.without(names(vars))
	s.vars = append(s.vars, vars...)
	return s
}

func (s scope) without(hidden []string) scope {
	s.vars = filter(s.vars, func(v variable) bool { return !slices.Contains(hidden, v.name) })
	return s
}

func (s scope) readable(t lang.Type) []variable {
	return filter(s.vars, func(v variable) bool { return v.typ == t && (!v.ghost || s.seesGhosts()) })
}

func (s scope) writable() []variable {
	return filter(s.vars, func(v variable) bool { return !v.readOnly && v.ghost == (s.mode == ghostCode) })
}

// binder returns a variable for for, catch or a quantifier to bind. It often
// hides another, of any type.
func (g *generator) binder(s scope, t lang.Type) variable {
	name := pick(g, "i", "j", "e")
	if len(s.vars) > 0 && g.chance(20) {
		name = pick(g, s.vars...).name
	}
	return variable{name: name, typ: t, readOnly: true, bound: true}
}
