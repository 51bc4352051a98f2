package coqproof

// This file proves a law for all locations and exceptions that are apart, which
// is how a derivation may cite it.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// A library is the lemmas of one proof, each after those that it cites.
type library struct {
	plain  func(string) string
	lemmas map[*kernel.Step]*lemma
	text   strings.Builder
	names  int
}

func (all *library) newName(prefix string) string {
	all.names++
	return prefix + strconv.Itoa(all.names)
}

// A lemma has the scope of its statement, whose names are its parameters.
type lemma struct {
	*scope
	kernel.Statement
	name       string
	conditions int // how many hypotheses come before the givens
}

func givenName(i int) string { return "given" + strconv.Itoa(i+1) }

// lemma proves s from th, unless that was done before.
func (all *library) lemma(s kernel.Statement, th kernel.Theorem) *lemma {
	if l := all.lemmas[th.Step()]; l != nil {
		return l
	}
	l := &lemma{Statement: s, scope: &scope{library: all, stating: true, givens: s.Givens, taken: map[string]bool{}, facts: map[string]string{}}}
	for _, b := range s.Binders {
		l.unknown(b)
		l.arrow(b)
	}
	var equations []string
	for _, e := range s.Equations() {
		l.arrow(e.Left)
		equations = append(equations, l.equation(e))
	}
	l.stating = false

	var parameters string
	var introduced []string
	parameter := func(identifier, typ string) {
		parameters, introduced = parameters+"forall "+identifier+" : "+typ+", ", append(introduced, identifier)
	}
	for _, t := range l.types {
		parameter(t.identifier, "Type")
	}
	for _, x := range l.locations {
		parameter(x.identifier, "location "+l.typ(x.of.Value().Type))
	}
	for _, e := range l.exceptions {
		parameter(e.identifier, "exception "+l.typ(e.of.Value().Payload))
	}
	hypotheses := []string{"separate " + l.locations.packed("At"), "distinct " + l.exceptions.packed("Of")}
	for _, f := range l.unknowns {
		parameter(f.identifier, l.arrow(f.of))
		for _, c := range conditions(f.of) {
			hypotheses = append(hypotheses, "is "+c+" "+f.identifier)
		}
	}
	l.conditions = len(hypotheses)
	introduced = append(introduced, slices.Repeat([]string{"?"}, l.conditions)...)
	for i := range s.Givens {
		introduced = append(introduced, givenName(i))
	}

	proof := l.inner().proving(introduced, th, s.Claim)
	l.name, all.lemmas[th.Step()] = all.newName("law"), l
	fmt.Fprintf(&all.text, "assert (%s : %s%s)%s\n", l.name, parameters, strings.Join(append(hypotheses, equations...), " -> "), proof)
	return l
}

// proving is a block that introduces some names, and proves goal from th.
func (s *scope) proving(introduced []string, th kernel.Theorem, goal term.Equation) string {
	last := s.fitted(th, goal)
	return block("intros " + strings.Join(introduced, " ") + ".\n" + s.script.String() + "step " + last + ".")
}

func (l *lemma) applied(arguments, premises []string) string {
	return apply(slices.Concat([]string{l.name}, arguments, holes(l.conditions), premises)...)
}

// citation applies the lemma of a law.
func (s *scope) citation(cited *kernel.Cited, premises []kernel.Theorem) string {
	l, in := s.lemma(cited.Law.Statement(), cited.Law.Proof()), cited.In
	var arguments, proofs []string
	for _, t := range l.types {
		arguments = append(arguments, s.typ(in.Type(term.Variable(t.of)))+"%type")
	}
	for _, x := range l.locations {
		arguments = append(arguments, s.location(term.Renamed(x.of, in.Locations)))
	}
	for _, e := range l.exceptions {
		arguments = append(arguments, s.exception(term.Renamed(e.of, in.Exceptions)))
	}
	for _, f := range l.unknowns {
		arguments = append(arguments, s.term(in.Term(f.of)))
	}
	for i, given := range l.Givens {
		proofs = append(proofs, restated(s.fitted(premises[i], given.Map(in.Term))))
	}
	return l.applied(arguments, proofs)
}
