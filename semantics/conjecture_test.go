package semantics_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func translateTheorem(t *testing.T, text string) *semantics.Program {
	t.Helper()
	syntax, err := lang.Parse("test.imp", []byte("exception T(int)\ntheorem t"+text))
	if err != nil {
		t.Fatal(err)
	}
	return semantics.Translate(syntax)
}

func TestTheoremTypes(t *testing.T) {
	for text, want := range map[string]string{
		": id === id":   "A -> A (0,0)",
		": pi1 === pi2": "(A * A) -> A (0,0)",
		"(f: A -> A @ (1,0)): <f, inl> === <f, inl>": "A -> (A * (A + B)) (1,0)",
		": throw(T) === throw(T)":                    "int -> A (0,1)",
		": [inr | inl] === not":                      "bool -> bool (0,0)",
		": eq === ne":                                "(int * int) -> bool (0,0)",
		": len === len":                              "int[] -> int (0,0)",
		": div === mod":                              "(int * int) -> int (0,1)",
		": div o <id, const(2)> o forget === id":     "",
		": div o <id, const(2) o forget> === id":     "int -> int (0,0)",
		": lookup(b) === lookup(b) o do b := !b end": "unit -> bool (2,0)",
		": do return end === id":                     "unit -> unit (0,0)",
		"(add: A -> A @ (0,2)): add === down(add)":   "A -> A (0,2)",
	} {
		got := ""
		for _, c := range translateTheorem(t, text).Conjectures {
			shown := strings.NewReplacer("(", "", ")", "")
			got = shown.Replace(c.Claim.Left.From.String() + " -> " + c.Claim.Left.To.String() + " " + c.Claim.Decoration())
			want = shown.Replace(want)
		}
		if got != want {
			t.Errorf("theorem t%s is %q, want %q", text, got, want)
		}
	}
}

func TestTheoremErrors(t *testing.T) {
	for _, test := range []struct{ text, at, message string }{
		{": update(x) o update(y) === id", "update(x)", "takes int, but `update(y)` gives unit"},
		{": lookup(x) === id", "lookup(x) === id", "unit -> int and unit -> unit"},
		{": <update(x), id> === <forget, id>", "update(x)", "cannot be a modifier"},
		{": <id, untag(T)> === <id, empty>", "untag(T)", "cannot be a catcher"},
		{": [untag(T) | id] === [empty | id]", "untag(T)", "left case of a copair"},
		{": <lookup(x), neg> === id", "<lookup(x), neg>", "take unit and int"},
		{": [lookup(x) | forget] === id", "[lookup(x) | forget]", "give int and unit"},
		{": try(id, T, lookup(x)) === id", "lookup(x)", "`T` carries int"},
		{": loop(lookup(x), id) === id", "lookup(x)", "guard of a loop"},
		{"(c: unit -> unit @ (0,2)): loop(const(true), c) === id", "c", "cannot be a catcher"},
		{": f === id", "f", "neither a binder"},
		{": update(x) o x === id", "x", "`lookup(x)`"},
		{"(id: A -> A @ (0,0)): id === id", "id: A -> A @ (0,0)", "built-in term"},
		{"(f: A -> B @ (0,0)): f === id", "f === id", "A -> B and A -> A"},
		{": <id, id> === id", "<id, id> === id", "one type"},
		{"(f: A -> A @ (0,0)): eq o <f, f> === eq o <f, f>", "eq", "not on A"},
		{": pow === add", "pow", "literal exponent"},
		{": pi1 === pi2 proof pi1 === forget by unit end", "forget", "the theorem is about A * A -> A"},
		{": " + strings.Repeat("<id, id> o ", 40) + "id === id", "<id, id>", "more than 2000 parts"},
	} {
		var faults lang.Errors
		if !errors.As(translateTheorem(t, test.text).Err(), &faults) {
			t.Errorf("theorem t%s is accepted", test.text)
			continue
		}
		if d := faults[0]; d.Source.Excerpt(d.Span) != test.at || !strings.Contains(d.Message, test.message) {
			t.Errorf("theorem t%s: at %q, %s", test.text, d.Source.Excerpt(d.Span), d.Message)
		}
	}
}
