package coqproof

// This file keeps the names that a part of a proof may use, and the facts that it
// has established.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/semantics/internal/term"
)

type binding[T any] struct {
	of         T
	identifier string
}

type bindings[T any] []binding[T]

func (b bindings[T]) identifiers() (all []string) {
	for _, one := range b {
		all = append(all, one.identifier)
	}
	return all
}

func (b bindings[T]) find(is func(T) bool) (identifier string, found bool) {
	if i := slices.IndexFunc(b, func(one binding[T]) bool { return is(one.of) }); i >= 0 {
		return b[i].identifier, true
	}
	return "", false
}

// packed lists the identifiers, each under a constructor that hides its type.
func (b bindings[T]) packed(constructor string) string {
	all := b.identifiers()
	for i := range all {
		all[i] = constructor + " " + all[i]
	}
	return list(all)
}

// A scope is the context of a goal. While its statement is being written, each
// name that it meets becomes a parameter.
type scope struct {
	*library
	stating    bool
	types      bindings[string]
	locations  bindings[term.Location]
	exceptions bindings[term.Exception]
	unknowns   bindings[term.Term]
	givens     []term.Equation

	taken  map[string]bool   // identifiers
	facts  map[string]string // the name of each proposition that is proved
	script *strings.Builder
}

// inner returns a scope for a subgoal, whose names and facts end with it.
func (s *scope) inner() *scope {
	in := *s
	in.locations, in.exceptions = slices.Clone(s.locations), slices.Clone(s.exceptions)
	in.facts, in.script = maps.Clone(s.facts), new(strings.Builder)
	return &in
}

// identifier ends with a prime, as no keyword and no name of the library does.
func (s *scope) identifier(name string) string {
	name = s.plain(name)
	chosen := name + "'"
	for n := 2; s.taken[chosen]; n++ {
		chosen = name + "_" + strconv.Itoa(n) + "'"
	}
	s.taken[chosen] = true
	return chosen
}

// variable takes unit for a type that only the derivation has.
func (s *scope) variable(name string) string {
	identifier, found := s.types.find(func(other string) bool { return other == name })
	switch {
	case found:
	case s.stating:
		identifier = s.identifier(name)
		s.types = append(s.types, binding[string]{name, identifier})
	default:
		identifier = "unit"
	}
	return identifier
}

func (s *scope) location(l term.Location) string {
	return named(s, &s.locations, l, l.Value().Name, "new_location "+code(l.Value().Type), "At")
}

func (s *scope) exception(e term.Exception) string {
	return named(s, &s.exceptions, e, e.Value().Name, "new_exception "+code(e.Value().Payload), "Of")
}

// named takes a new location or exception for one that only the derivation has.
func named[T comparable](s *scope, known *bindings[T], x T, name, lemma, constructor string) string {
	identifier, found := known.find(func(other T) bool { return other == x })
	if !found {
		if identifier = s.identifier(name); !s.stating {
			fmt.Fprintf(s.script, "choose_name %s (%s %s).\n", identifier, lemma, known.packed(constructor))
		}
		*known = append(*known, binding[T]{x, identifier})
	}
	return identifier
}

// unknown names a binder, or an opaque atom.
func (s *scope) unknown(t term.Term) string {
	identifier, found := s.unknowns.find(func(other term.Term) bool { return term.Same(other, t) })
	switch {
	case found:
	case s.stating:
		identifier = s.identifier(t.Name())
		s.unknowns = append(s.unknowns, binding[term.Term]{t, identifier})
	default:
		panic(refusal("its derivation uses a `" + t.Name() + "` that its statement does not have"))
	}
	return identifier
}

// establish proves a proposition by a tactic, unless it is known, and returns its name.
func (s *scope) establish(proposition string, tactic func() string) string {
	if _, known := s.facts[proposition]; !known {
		by := tactic()
		s.facts[proposition] = s.newName("fact")
		fmt.Fprintf(s.script, "assert (%s : %s)%s\n", s.facts[proposition], proposition, by)
	}
	return s.facts[proposition]
}

// block is the proof of an assertion by several tactics.
func block(tactics string) string {
	return ".\n{ " + strings.ReplaceAll(strings.TrimSpace(tactics), "\n", "\n  ") + " }"
}
