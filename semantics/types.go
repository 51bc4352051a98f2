package semantics

import "github.com/impexc/impexc/lang"

// A Type is the source or target of a term. bool is unit + unit, with true
// on the left.
type Type struct {
	Kind        TypeKind
	Data        lang.Type // of a DataType
	Left, Right *Type     // of a ProductType or SumType
	Name        string    // of a VariableType
}

// A TypeKind is the outermost shape of a type.
type TypeKind uint8

// The kinds of type.
const (
	UnitType TypeKind = iota
	VoidType
	DataType // int or an array
	ProductType
	SumType
	VariableType
)

var (
	unitType = &Type{Kind: UnitType}
	voidType = &Type{Kind: VoidType}
	intType  = &Type{Kind: DataType}
	boolType = sum(unitType, unitType)
)

func product(a, b *Type) *Type { return &Type{Kind: ProductType, Left: a, Right: b} }
func sum(a, b *Type) *Type     { return &Type{Kind: SumType, Left: a, Right: b} }

func typeOf(t lang.Type) *Type {
	switch t {
	case lang.Type{Base: lang.IntType}:
		return intType
	case lang.Type{Base: lang.BoolType}:
		return boolType
	}
	return &Type{Kind: DataType, Data: t}
}

// tupleType nests to the right: unit, A, A * B, A * (B * C), and so on.
func tupleType(parts []lang.Type) *Type {
	if len(parts) == 0 {
		return unitType
	}
	t := typeOf(parts[len(parts)-1])
	for i := len(parts) - 2; i >= 0; i-- {
		t = product(typeOf(parts[i]), t)
	}
	return t
}

// IsBool reports whether t is unit + unit.
func (t *Type) IsBool() bool {
	return t.Kind == SumType && t.Left.Kind == UnitType && t.Right.Kind == UnitType
}

func (t *Type) equal(u *Type) bool {
	return t == u || t.Kind == u.Kind && t.Data == u.Data && t.Name == u.Name &&
		(t.Left == nil || t.Left.equal(u.Left) && t.Right.equal(u.Right))
}

func (t *Type) String() string {
	part := func(p *Type) string {
		if p.Left == nil || p.IsBool() {
			return p.String()
		}
		return "(" + p.String() + ")"
	}
	switch {
	case t.IsBool():
		return "bool"
	case t.Kind == UnitType:
		return "unit"
	case t.Kind == VoidType:
		return "void"
	case t.Kind == DataType:
		return t.Data.String()
	case t.Kind == ProductType:
		return part(t.Left) + " * " + part(t.Right)
	case t.Kind == SumType:
		return part(t.Left) + " + " + part(t.Right)
	}
	return t.Name
}
