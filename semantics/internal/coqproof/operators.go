package coqproof

// This file writes the operators, by coq/Vocabulary.v.

import "github.com/impexc/impexc/semantics/internal/term"

var operators = map[string]string{
	"neg": "Negate", "abs": "Abs", "add": "Add", "sub": "Subtract", "mul": "Multiply", "div": "Divide", "mod": "Modulo",
	"min": "Min", "max": "Max", "gcd": "Gcd", "not": "Not", "lt": "Less", "le": "AtMost", "gt": "Greater", "ge": "AtLeast",
	"divides": "Divides", "congruent": "Congruent",
}

// operator writes an Operator or an Attempt.
func operator(t term.Term) string {
	if t.Kind() == term.Operator {
		return "applying " + function(t)
	}
	failure := code(t.To().Right())
	switch t.Name() {
	case "div", "mod", "index", "array":
		return "attempting " + failure + " " + apply("checked", failure, builtin(t))
	case "store":
		return "attempting " + failure + " " + store(t.From().Right())
	}
	return "attempting " + failure + " " + apply("chained", function(t))
}

// function writes what a total operator computes.
func function(t term.Term) string {
	switch name := t.Name(); {
	case name == "pow":
		return "power"
	case name == "ne":
		return apply("differs", code(t.From().Left()))
	case name == "list" && t.From() != term.Unit():
		return literal(t.From())
	}
	return apply("compute", builtin(t))
}

// builtin writes an operator of coq/Syntax.v.
func builtin(t term.Term) string {
	element := func(array term.Type) string { return data(array.Data().Elem(), "Array", "Int", "Bool") }
	switch t.Name() {
	case "eq":
		return apply("@Equal", code(t.From().Left()))
	case "list":
		return apply("Nil", element(t.To()))
	case "len":
		return apply("@Length", element(t.From()))
	case "index":
		return apply("@Index", element(t.From().Left()))
	case "append":
		return apply("@Append", element(t.To()))
	case "array":
		return apply("@Fill", code(t.From().Right()))
	}
	name, known := operators[t.Name()]
	if !known {
		panic(refusal("a certificate has no meaning for the operator `" + t.Name() + "`"))
	}
	return name
}

func literal(elements term.Type) string {
	if elements.Kind() == term.ProductType {
		return apply("first_element", literal(elements.Right()))
	}
	return apply("last_element", code(elements))
}

// store is given the type of its indices and its value.
func store(path term.Type) string {
	if path.Kind() == term.ProductType {
		return apply("store_within", store(path.Right()))
	}
	return apply("store_whole", code(path))
}
