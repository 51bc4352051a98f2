// Package coqproof writes a law of the kernel in Coq: its statement, in the terms
// of coq/Terms.v and coq/Vocabulary.v, and a proof that takes each step that the
// kernel took, by the lemmas and tactics of coq/Derivations.v.
//
// Coq checks the proof, so only the statement is trusted: claim.go, terms.go and
// operators.go. What cannot be stated or replayed is an error, never a text that
// Coq rejects.
package coqproof

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// Write returns a proposition that implies s, and the tactics that prove it from
// th. Plain makes a name into letters and digits, beginning with a letter.
func Write(s kernel.Statement, th kernel.Theorem, plain func(string) string) (claim, proof string, err error) {
	if names := th.RestsOn(); len(names) > 0 {
		return "", "", fmt.Errorf("its derivation rests on `%s`, which was decided in the model", names[0])
	}
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case refusal:
			claim, proof, err = "", "", errors.New(string(failure))
		default:
			panic(failure)
		}
	}()
	stated := s
	stated.Givens = slices.DeleteFunc(slices.Clone(s.Givens), saysLess)
	all := &library{plain: plain, lemmas: map[*kernel.Step]*lemma{}}
	law := all.lemma(stated, th)
	claim, proof = law.concretely()
	if len(stated.Givens) < len(s.Givens) {
		claim = "(* This holds without the givens that hide a name or use a stream. *)\n" + claim
	}
	return claim, all.text.String() + proof, nil
}

// A refusal ends the writing, with a reason for the user.
type refusal string

// saysLess reports whether a given says less than its equation would in Coq,
// where every location is compared, and a stream can hold anything.
func saysLess(given term.Equation) bool {
	_, err := kernel.Assume(given)
	isStream := func(l term.Location) bool { return l.Value().Stream }
	return err != nil || slices.ContainsFunc(term.VocabularyOf(given.Left, given.Right).Locations, isStream)
}

// concretely states l of the locations and exceptions that the source names, and
// proves that from l.
func (l *lemma) concretely() (claim, proof string) {
	var lines, parameters, introduced, premises []string
	arguments := l.types.identifiers()
	taken := map[string]bool{}
	define := func(identifier, maker string, t term.Type, name string) {
		for taken[maker+name] { // two blocks may each bind a variable of one name
			name += "'"
		}
		taken[maker+name] = true
		value := fmt.Sprintf(`%s %s "%s"`, maker, code(t), strings.ReplaceAll(name, `"`, `""`))
		lines, arguments = append(lines, "let "+identifier+" := "+value+" in"), append(arguments, "("+value+")")
	}
	for _, x := range l.locations {
		define(x.identifier, "the_location", x.of.Value().Type, x.of.Value().Name)
	}
	for _, e := range l.exceptions {
		define(e.identifier, "the_exception", e.of.Value().Payload, e.of.Value().Name)
	}
	if parameters = l.types.identifiers(); len(parameters) > 0 {
		lines, introduced = append(lines, "forall "+strings.Join(parameters, " ")+" : Type,"), parameters
	}
	for _, f := range l.unknowns {
		bound := "meets " + list(conditions(f.of))
		if e := f.of.Effects(); f.of.Kind() == term.Unknown {
			bound = fmt.Sprintf("decorated %d %d", e.State, e.Exceptions)
		}
		lines = append(lines, fmt.Sprintf("forall %s : %s, %s %[1]s ->", f.identifier, l.arrow(f.of), bound))
		arguments, introduced = append(arguments, f.identifier), append(introduced, f.identifier, "?")
	}
	for i, given := range l.Givens {
		lines = append(lines, l.readable(given)+" ->")
		introduced, premises = append(introduced, givenName(i)), append(premises, restated(givenName(i)))
	}
	claim = strings.Join(append(lines, l.readable(l.Claim)), "\n")
	if proof = "red; cbv zeta.\n"; len(introduced) > 0 {
		proof += "intros " + strings.Join(introduced, " ") + "; unpack.\n"
	}
	return claim, proof + "step " + l.applied(arguments, premises) + ".\n"
}

// conditions lists those of coq/Terms.v that the decoration of t promises.
func conditions(t term.Term) (names []string) {
	for i, name := range []string{"StateFree", "NoModifier", "ExceptionFree", "NoCatcher", "Ending", "Deterministic"} {
		if (kernel.StateFree << i).Holds(t) {
			names = append(names, name)
		}
	}
	return names
}

func list(items []string) string { return "[" + strings.Join(items, "; ") + "]" }

// apply writes an application, in parentheses.
func apply(words ...string) string { return "(" + strings.Join(words, " ") + ")" }
