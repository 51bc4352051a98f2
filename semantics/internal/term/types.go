package term

import (
	"unique"

	"github.com/impexc/impexc/lang"
)

// A Type is the source or target of a term. Equal types are ==.
type Type struct{ shape unique.Handle[shape] }

type shape struct {
	kind        TypeKind
	data        lang.Type
	left, right Type
	name        string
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
	unitType = Type{unique.Make(shape{kind: UnitType})}
	voidType = Type{unique.Make(shape{kind: VoidType})}
	intType  = Data(lang.Type{Base: lang.IntType})
	boolType = Sum(unitType, unitType)
)

func Unit() Type { return unitType }
func Void() Type { return voidType }
func Int() Type  { return intType }
func Bool() Type { return boolType }

func Data(t lang.Type) Type     { return Type{unique.Make(shape{kind: DataType, data: t})} }
func Product(a, b Type) Type    { return Type{unique.Make(shape{kind: ProductType, left: a, right: b})} }
func Sum(a, b Type) Type        { return Type{unique.Make(shape{kind: SumType, left: a, right: b})} }
func Variable(name string) Type { return Type{unique.Make(shape{kind: VariableType, name: name})} }

func (t Type) Kind() TypeKind  { return t.shape.Value().kind }
func (t Type) Data() lang.Type { return t.shape.Value().data }
func (t Type) Left() Type      { return t.shape.Value().left }
func (t Type) Right() Type     { return t.shape.Value().right }
func (t Type) Name() string    { return t.shape.Value().name }

// HasValues reports whether t is not empty, given whether type variables are not.
func (t Type) HasValues(variablesHave bool) bool {
	switch t.Kind() {
	case ProductType:
		return t.Left().HasValues(variablesHave) && t.Right().HasValues(variablesHave)
	case SumType:
		return t.Left().HasValues(variablesHave) || t.Right().HasValues(variablesHave)
	case VariableType:
		return variablesHave
	}
	return t != voidType
}
