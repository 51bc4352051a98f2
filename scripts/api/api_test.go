package main

import (
	"errors"
	"flag"
	"strings"
	"testing"
)

var apidiff = flag.String("apidiff", "", "the path of apidiff; make test-api gives it")

// declarations stand in a public package before the move, and in an internal one after it.
const declarations = `
type Kind int
const Pure Kind = 1
func (Kind) String() string { return "" }
type Span struct{ Start int }
type Node interface{ Size() int; node() }
type Term struct { Span; Kind Kind; Parts *list[Term]; hidden int }
func (*Term) Size() int { return 0 }
func (*Term) node() {}
func (Term) Dual() Term { return Term{} }
type list[T any] struct{ First T }
`

const aliases = `package p
import ("m/internal/term"; "m/p/internal/number")
type (Kind = term.Kind; Span = term.Span; Node = term.Node; Term = term.Term)
type Value = number.Value
const Pure = term.Pure
func Parse(string) *Term { return nil }
`

const value = `
import "math/big"
type Value struct{}
func (Value) Int() *big.Int { return nil }
`

func module(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	if err := writeModule(folder, files); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestChangesToMovedTypes(t *testing.T) {
	if *apidiff == "" {
		t.Skip("it needs apidiff: run make test-api")
	}
	released, err := outline(module(t, map[string]string{
		"p/p.go":                  "package p\n" + declarations + "func Parse(string) *Term { return nil }",
		"p/value.go":              `package p; import "m/internal/value"; type Value = value.Value`,
		"internal/value/value.go": "package value" + value,
	}))
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ from, to, complaint string }{
		"only moved":          {},
		"a new field":         {"hidden int", "Shown int", ""},
		"no function":         {"func Parse", "func parse", "P_Parse: removed"},
		"another parameter":   {"Parse(string)", "Parse([]byte)", "P_Parse: changed"},
		"another constant":    {"Kind = 1", "Kind = 2", "P_Pure: value changed"},
		"no field":            {"Kind Kind;", "", "P_Term.Kind: removed"},
		"no promoted field":   {"{ Span;", "{ Span Span;", "P_Term.Start: removed"},
		"no generic field":    {"First T", "first T", "First: removed"},
		"no method":           {"Dual()", "dual()", "Dual: removed"},
		"a pointer receiver":  {"(Term) Dual", "(*Term) Dual", "Dual: removed"},
		"not comparable":      {"hidden int", "hidden []int", "comparable"},
		"out of an interface": {"func (*Term) node() {}", "", "Implements_P_Node: removed"},
		"no internal method":  {"Int()", "Big()", "Int: removed"},
	} {
		t.Run(name, func(t *testing.T) {
			change := func(text string) string { return strings.Replace(text, c.from, c.to, 1) }
			err := check(module(t, map[string]string{
				"p/p.go":                      change(aliases),
				"internal/term/term.go":       change("package term" + declarations),
				"p/internal/number/number.go": change("package number" + value),
			}), released, *apidiff)
			if c.complaint == "" && err != nil {
				t.Errorf("it is refused: %v", err)
			}
			if c.complaint != "" && (!errors.Is(err, errIncompatible) || !strings.Contains(err.Error(), c.complaint)) {
				t.Errorf("got %v, want %q", err, c.complaint)
			}
		})
	}
}
