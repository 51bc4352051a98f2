package term

// An ill-formed term is a fault of the caller, so the constructors panic.

import "slices"

func wellFormed(ok bool, what string) {
	if !ok {
		panic("term: ill-formed " + what)
	}
}

func pure(kind Kind, from, to Type) Term { return Term{&node{kind: kind, from: from, to: to}} }

func NewIdentity(t Type) Term { return pure(Identity, t, t) }
func NewForget(t Type) Term   { return pure(Forget, t, unitType) }
func NewEmpty(t Type) Term    { return pure(Empty, voidType, t) }

func NewFirst(product Type) Term  { return pure(First, product, ofKind(ProductType, product).Left()) }
func NewSecond(product Type) Term { return pure(Second, product, ofKind(ProductType, product).Right()) }
func NewLeft(sum Type) Term       { return pure(Left, ofKind(SumType, sum).Left(), sum) }
func NewRight(sum Type) Term      { return pure(Right, ofKind(SumType, sum).Right(), sum) }

func ofKind(kind TypeKind, t Type) Type {
	wellFormed(t.Kind() == kind, "projection or injection")
	return t
}

func NewLookup(l Location) Term {
	t := pure(Lookup, unitType, l.Value().Type)
	t.n.location, t.n.State = l, 1
	return t
}

func NewUpdate(l Location) Term {
	t := pure(Update, l.Value().Type, unitType)
	t.n.location, t.n.State = l, 2
	return t
}

func NewTag(e Exception) Term {
	t := pure(Tag, e.Value().Payload, voidType)
	t.n.exception, t.n.Exceptions, t.n.throws = e, 1, []Exception{e}
	return t
}

func NewUntag(e Exception) Term {
	t := pure(Untag, voidType, e.Value().Payload)
	t.n.exception, t.n.Exceptions, t.n.catches = e, 2, []Exception{e}
	return t
}

// Then composes terms in the order in which they run: Then(f, g) is g ∘ f.
func Then(terms ...Term) Term {
	length, longest := 0, terms[0]
	for i, t := range terms {
		wellFormed(i == 0 || terms[i-1].n.to == t.n.from, "composition")
		if length += t.Len(); t.Len() > longest.Len() {
			longest = t
		}
	}
	if length == longest.Len() {
		return longest
	}
	n := &node{kind: Compose, from: terms[0].n.from, to: terms[len(terms)-1].n.to, parts: make([]Term, 0, length)}
	for _, t := range terms {
		if n.follow(&t.n.decoration); t.Len() == 1 {
			n.parts = append(n.parts, t)
		} else {
			n.parts = append(n.parts, t.n.parts...)
		}
	}
	return Term{n}
}

// Build makes a Pair, Copair, Down or Loop. It returns the zero Term if the
// decorations of the parts make that ill-formed.
func Build(kind Kind, parts ...Term) Term {
	f, g := parts[0].n, parts[len(parts)-1].n
	n := &node{kind: kind, from: f.from, to: g.to, decoration: f.decoration, parts: slices.Clone(parts)}
	if kind == Down {
		wellFormed(len(parts) == 1, "down")
		n.decoration = f.lowered()
		return Term{n}
	}
	if f.Exceptions == 2 || g.Exceptions == 2 && kind != Copair || f.State == 2 && kind == Pair {
		return Term{}
	}
	wellFormed(len(parts) == 2, "pair, copair or loop")
	switch n.join(&g.decoration); kind {
	case Pair:
		wellFormed(f.from == g.from, "pair")
		n.to = Product(f.to, g.to)
	case Copair:
		wellFormed(f.to == g.to, "copair")
		n.from = Sum(f.from, g.from)
	default:
		wellFormed(kind == Loop && f.from == unitType && f.to == boolType && g.from == unitType && g.to == unitType, "loop")
		n.MayNotEnd = true
	}
	return Term{n}
}

// MapParts builds t, a Compose or an atom with parts, again on what f makes of
// each part. Like Build, it may return the zero Term.
func (t Term) MapParts(f func(Term) Term) Term {
	parts := t.Parts()
	for i, part := range parts {
		parts[i] = f(part)
	}
	if t.n.kind == Compose {
		return Then(parts...)
	}
	return Build(t.n.kind, parts...)
}

// WithPart is the atom t with one part replaced. Like Build, it may return the zero Term.
func (t Term) WithPart(i int, part Term) Term {
	parts := t.Parts()
	parts[i] = part
	return Build(t.n.kind, parts...)
}

// Branch is [yes | no] ∘ test.
func Branch(test, yes, no Term) Term { return Then(test, Build(Copair, yes, no)) }

// Closed makes a term on unit into one that ignores an argument of type from.
func Closed(from Type, f Term) Term { return Then(ToUnit(from), f) }

// ToUnit is the pure term from a type to unit.
func ToUnit(from Type) Term {
	if from == unitType {
		return NewIdentity(from)
	}
	return NewForget(from)
}

// FromVoid is the pure term from void to a type.
func FromVoid(to Type) Term {
	if to == voidType {
		return NewIdentity(to)
	}
	return NewEmpty(to)
}
