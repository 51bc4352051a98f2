package semantics

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/lang"
)

// A Location is a part of the state.
type Location struct {
	Name  string
	Type  lang.Type
	Var   *lang.Var // nil for a stream, and for one that the translation made
	index int
}

// An Exception is an exception's name. What it carries has type Payload.
type Exception struct {
	Name    string
	Payload *Type
	Decl    *lang.Exception // nil for one that the translation made
	index   int
}

// Index numbers a program's locations from zero.
func (l *Location) Index() int { return l.index }

// Index numbers a program's exceptions from zero.
func (e *Exception) Index() int { return e.index }

// Marks is a set of further effects.
type Marks uint8

// The further effects.
const (
	MayNotEnd Marks = 1 << iota
	NonDeterministic
	InputOutput
)

// Effects is a term's decoration: an upper bound on what it does. It is a
// product of small lattices, joined field by field.
type Effects struct {
	State      int // 0 pure, 1 accessor, 2 modifier
	Exceptions int // 0 pure, 1 thrower, 2 catcher
	Marks      Marks
	Reads      []*Location
	Writes     []*Location
	Throws     []*Exception // those that the term itself may raise
	// Open says that an unknown term is inside, which may use locations and
	// exceptions beyond those listed, as far as State and Exceptions allow.
	Open bool

	catches []*Exception // those that it never passes on when they come in
}

var pure = &Effects{}

// String returns the pair (s,e), then the marks.
func (e *Effects) String() string {
	text := fmt.Sprintf("(%d,%d)", e.State, e.Exceptions)
	for i, name := range [...]string{" partial", " nondet", " io"} {
		if e.Marks&(1<<i) != 0 {
			text += name
		}
	}
	return text
}

// join is the least upper bound of all. It returns one of them when the
// others are pure, so that most terms share their Effects.
func join(all ...*Effects) *Effects {
	impure := without(all, func(e *Effects) bool { return e == pure })
	switch len(impure) {
	case 0:
		return pure
	case 1:
		return impure[0]
	}
	joined := &Effects{}
	for _, e := range impure {
		joined.State = max(joined.State, e.State)
		joined.Exceptions = max(joined.Exceptions, e.Exceptions)
		joined.Marks |= e.Marks
		joined.Open = joined.Open || e.Open
		joined.Reads = append(joined.Reads, e.Reads...)
		joined.Writes = append(joined.Writes, e.Writes...)
		joined.Throws = append(joined.Throws, e.Throws...)
		joined.catches = append(joined.catches, e.catches...)
	}
	joined.Reads, joined.Writes = asSet(joined.Reads), asSet(joined.Writes)
	joined.Throws, joined.catches = asSet(joined.Throws), asSet(joined.catches)
	return joined
}

func asSet[T interface {
	comparable
	Index() int
}](members []T) []T {
	slices.SortFunc(members, func(a, b T) int { return a.Index() - b.Index() })
	return slices.Clone(slices.Compact(members))
}

func without[T comparable](set []T, drop func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(set), drop)
}

// inSequence is the join, less the exceptions that a later term catches.
func inSequence(all []*Effects) *Effects {
	joined := join(all...)
	if len(joined.catches) == 0 {
		return joined
	}
	result := *joined
	result.Throws = nil
	for _, e := range all {
		escaping := without(result.Throws, func(x *Exception) bool { return slices.Contains(e.catches, x) })
		result.Throws = asSet(append(escaping, e.Throws...))
	}
	return &result
}

// lowered is the decoration of down(f): a thrower at most, and pure if
// nothing can escape.
func (e *Effects) lowered() *Effects {
	result := *e
	result.catches = nil
	result.Exceptions = min(e.Exceptions, 1)
	if len(e.Throws) == 0 && !e.Open {
		result.Exceptions = 0
	}
	return &result
}

// hiding is the decoration seen from outside the scope of some locations.
func (e *Effects) hiding(local func(*Location) bool) *Effects {
	result := *e
	result.Reads, result.Writes = without(e.Reads, local), without(e.Writes, local)
	if !e.Open && len(result.Writes) == 0 {
		result.State = min(len(result.Reads), 1)
	}
	return &result
}

func (e *Effects) equal(other *Effects) bool {
	return e.State == other.State && e.Exceptions == other.Exceptions && e.Marks == other.Marks &&
		slices.Equal(e.Reads, other.Reads) && slices.Equal(e.Writes, other.Writes) && slices.Equal(e.Throws, other.Throws)
}
