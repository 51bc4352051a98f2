package semantics

// This file infers the types of a theorem's terms, by unification.

import (
	"slices"
	"strconv"

	"github.com/impexc/impexc/lang"
)

// A shape is a type that may have holes.
type shape struct {
	form  string // empty for a hole; else as in lang.TermType, or "[]"
	parts []*shape
	link  *shape // what it was unified with
	known *Type  // once it is settled
}

func hole() *shape                               { return &shape{} }
func formed(form string, parts ...*shape) *shape { return &shape{form: form, parts: parts} }
func boolShape() *shape                          { return formed("+", formed("unit"), formed("unit")) }

func shapeOf(t *Type) *shape {
	switch {
	case t.Kind == ProductType:
		return formed("*", shapeOf(t.Left), shapeOf(t.Right))
	case t.Kind == SumType:
		return formed("+", shapeOf(t.Left), shapeOf(t.Right))
	case t.Kind == DataType && t.Data.Depth > 0:
		return formed("[]", shapeOf(typeOf(t.Data.Elem())))
	}
	return formed(t.String())
}

func (s *shape) root() *shape {
	root := s
	for root.link != nil {
		root = root.link
	}
	for s != root {
		next := s.link
		s.link, s = root, next
	}
	return root
}

// maxTypeSize bounds a type written out, which each pair can double.
const maxTypeSize = 2000

// holes lists the holes of s from the left. It stops at the limit of size.
func (s *shape) holes() (found []*shape, small bool) {
	room := maxTypeSize
	var visit func(*shape)
	visit = func(s *shape) {
		if room--; room < 0 {
			return
		}
		if s = s.root(); s.form == "" {
			found = append(found, s)
		}
		for _, part := range s.parts {
			visit(part)
		}
	}
	visit(s)
	return found, room >= 0
}

func unify(a, b *shape) bool {
	if a, b = a.root(), b.root(); b.form == "" {
		a, b = b, a
	}
	switch {
	case a == b:
		return true
	case a.form == "":
		if inside, small := b.holes(); !small || slices.Contains(inside, a) {
			return false
		}
	case a.form != b.form:
		return false
	default:
		for i := range a.parts {
			if !unify(a.parts[i], b.parts[i]) {
				return false
			}
		}
	}
	a.link = b
	return true
}

// String writes a hole as _.
func (s *shape) String() string {
	if _, small := s.holes(); !small {
		return "a large type"
	}
	var sketch func(*shape) *Type
	sketch = func(s *shape) *Type {
		switch s = s.root(); s.form {
		case "":
			return &Type{Kind: VariableType, Name: "_"}
		case "[]":
			return &Type{Kind: VariableType, Name: s.parts[0].String() + "[]"}
		case "*":
			return product(sketch(s.parts[0]), sketch(s.parts[1]))
		case "+":
			return sum(sketch(s.parts[0]), sketch(s.parts[1]))
		}
		return namedType(s.form)
	}
	return sketch(s).String()
}

func namedType(name string) *Type {
	switch name {
	case "unit":
		return unitType
	case "void":
		return voidType
	case "int":
		return intType
	case "bool":
		return boolType
	}
	return &Type{Kind: VariableType, Name: name}
}

// An arrow is the type of a term.
type arrow struct{ from, to *shape }

func (a arrow) String() string { return a.from.String() + " -> " + a.to.String() }

// builtinArrow returns a new instance of the type of a term that is a bare
// name. Its hole data, if there is one, must become the type of a variable.
func builtinArrow(name string) (a arrow, data *shape, ok bool) {
	x, y, integer := hole(), hole(), formed("int")
	array, integers := formed("[]", x), formed("*", integer, integer)
	switch name {
	case "id":
		return arrow{x, x}, nil, true
	case "pi1":
		return arrow{formed("*", x, y), x}, nil, true
	case "pi2":
		return arrow{formed("*", x, y), y}, nil, true
	case "inl":
		return arrow{x, formed("+", x, y)}, nil, true
	case "inr":
		return arrow{y, formed("+", x, y)}, nil, true
	case "forget":
		return arrow{x, formed("unit")}, nil, true
	case "empty":
		return arrow{formed("void"), x}, nil, true
	case "add", "sub", "mul", "div", "mod", "pow", "min", "max", "gcd":
		return arrow{integers, integer}, nil, true
	case "neg", "abs":
		return arrow{integer, integer}, nil, true
	case "lt", "le", "gt", "ge", "divides":
		return arrow{integers, boolShape()}, nil, true
	case "congruent":
		return arrow{formed("*", integer, integers), boolShape()}, nil, true
	case "not":
		return arrow{boolShape(), boolShape()}, nil, true
	case "eq", "ne":
		return arrow{formed("*", x, x), boolShape()}, x, true
	case "len":
		return arrow{array, integer}, x, true
	case "append":
		return arrow{formed("*", array, x), array}, x, true
	case "index":
		return arrow{formed("*", array, integer), x}, x, true
	case "store":
		return arrow{formed("*", array, formed("*", integer, x)), array}, x, true
	case "array":
		return arrow{formed("*", integer, x), array}, x, true
	}
	return arrow{}, nil, false
}

func (t *theoremTyper) infer(s *lang.TermSyntax) arrow {
	parts := make([]arrow, len(s.Parts))
	for i, part := range s.Parts {
		parts[i] = t.infer(part)
	}
	var a arrow
	switch s.Form {
	case lang.BlockTerm:
		a = arrow{formed("unit"), formed("unit")}
	case lang.ComposeTerm:
		for i := len(parts) - 1; i > 0; i-- {
			t.agree(s.Parts[i-1], parts[i-1].from, parts[i].to,
				"%s takes %v, but %s gives %v", t.quote(s.Parts[i-1]), parts[i-1].from, t.quote(s.Parts[i]), parts[i].to)
		}
		a = arrow{parts[len(parts)-1].from, parts[0].to}
	case lang.PairTerm:
		t.agree(s, parts[0].from, parts[1].from, "the terms of a pair take one argument, but these take %v and %v", parts[0].from, parts[1].from)
		a = arrow{parts[0].from, formed("*", parts[0].to, parts[1].to)}
	case lang.CopairTerm:
		t.agree(s, parts[0].to, parts[1].to, "the cases of a copair give one type, but these give %v and %v", parts[0].to, parts[1].to)
		a = arrow{formed("+", parts[0].from, parts[1].from), parts[0].to}
	default:
		a = t.inferNamed(s, parts)
	}
	t.arrows[s] = a
	t.limit(s, a.from, a.to)
	return a
}

func (t *theoremTyper) inferNamed(s *lang.TermSyntax, parts []arrow) arrow {
	if b := t.binders[s.Name]; b != nil {
		return arrow{shapeOf(b.From), shapeOf(b.To)}
	}
	unit := formed("unit")
	switch s.Name {
	case "lookup":
		return arrow{unit, shapeOf(typeOf(s.Location.Type))}
	case "update":
		return arrow{shapeOf(typeOf(s.Location.Type)), unit}
	case "const":
		return arrow{unit, shapeOf(typeOf(s.Constant.Type()))}
	case "tag":
		return arrow{shapeOf(t.exception(s.Exception).Payload), formed("void")}
	case "untag":
		return arrow{formed("void"), shapeOf(t.exception(s.Exception).Payload)}
	case "throw":
		return arrow{shapeOf(t.exception(s.Exception).Payload), hole()}
	case "down":
		return parts[0]
	case "try":
		payload := t.exception(s.Exception).Payload
		t.agree(s.Parts[1], parts[1].from, shapeOf(payload), "the handler takes %v, but `%s` carries %v", parts[1].from, s.Exception.Name, payload)
		t.agree(s.Parts[1], parts[1].to, parts[0].to, "the handler gives %v, but the body of the `try` gives %v", parts[1].to, parts[0].to)
		return parts[0]
	case "loop":
		t.sameArrow(s.Parts[0], parts[0], arrow{unit, boolShape()}, "the guard of a loop is %v, but must be %v")
		t.sameArrow(s.Parts[1], parts[1], arrow{unit, unit}, "the body of a loop is %v, but must be %v")
		return arrow{unit, unit}
	}
	a, data, ok := builtinArrow(s.Name)
	if !ok {
		t.unknownName(s)
	}
	if data != nil {
		t.operands = append(t.operands, operand{s, data})
	}
	return a
}

// An operand is the type that an operator such as eq or len works on.
type operand struct {
	operator *lang.TermSyntax
	shape    *shape
}

func (t *theoremTyper) agree(at lang.Node, a, b *shape, format string, args ...any) {
	t.limit(at, a, b)
	if !unify(a, b) {
		t.fail(at, "type", format, args...)
	}
}

func (t *theoremTyper) sameArrow(at lang.Node, a, b arrow, format string) {
	t.agree(at, a.from, b.from, format, a, b)
	t.agree(at, a.to, b.to, format, a, b)
}

func (t *theoremTyper) limit(at lang.Node, shapes ...*shape) {
	for _, s := range shapes {
		if _, small := s.holes(); !small {
			t.fail(at, "limit", "the type of this term has more than %d parts", maxTypeSize)
		}
	}
}

// settleOperands makes int of each operand that nothing determines.
func (t *theoremTyper) settleOperands() {
	for _, o := range t.operands {
		holes, _ := o.shape.holes()
		s := o.shape.root()
		for s.form == "[]" {
			s = s.parts[0].root()
		}
		if len(holes) > 0 && s.form == "" {
			s.form = "int"
		}
		if s.form != "int" && !unify(s, boolShape()) {
			t.fail(o.operator, "type", "`%s` works on int, bool and arrays, not on %v", o.operator.Name, o.shape)
		}
	}
	t.operands = nil
}

// generalise makes a type variable of each hole of a.
func (t *theoremTyper) generalise(a arrow) {
	from, _ := a.from.holes()
	to, _ := a.to.holes()
	for _, h := range append(from, to...) {
		for n := 0; h.form == ""; n++ {
			name := string(rune('A' + n%20))
			if n >= 20 {
				name += strconv.Itoa(n / 20)
			}
			if !t.variables[name] {
				h.form, t.variables[name] = name, true
			}
		}
	}
}

// settled returns the type of s. A hole that is left lies inside a term, whose
// meaning cannot depend on it, so unit will do.
func (s *shape) settled() *Type {
	if s = s.root(); s.known != nil {
		return s.known
	}
	switch s.form {
	case "":
		s.known = unitType
	case "*":
		s.known = product(s.parts[0].settled(), s.parts[1].settled())
	case "+":
		s.known = sum(s.parts[0].settled(), s.parts[1].settled())
	case "[]":
		element := s.parts[0].settled()
		data := element.Data
		if element.IsBool() {
			data.Base = lang.BoolType
		}
		data.Depth++
		s.known = typeOf(data)
	default:
		s.known = namedType(s.form)
	}
	return s.known
}
