package lang

import "math/big"

// An Expr is an expression: one of the pointer types of this file that embed
// Typed. Parentheses leave no node.
type Expr interface {
	Node
	Type() Type
}

// Typed is the part that all expressions share.
type Typed struct {
	Span
	Of Type
}

// Type returns the expression's type.
func (t *Typed) Type() Type { return t.Of }

// IntLit is a decimal integer.
type IntLit struct {
	Typed
	Value *big.Int
}

// BoolLit is true or false.
type BoolLit struct {
	Typed
	Value bool
}

// ArrayLit is [e, ...].
type ArrayLit struct {
	Typed
	Elems []Expr
}

// Text is a string argument of print, without its quotes. It has no type.
type Text struct {
	Typed
	Value string
}

// Choice is *, an arbitrary integer or Boolean.
type Choice struct{ Typed }

// Ref is the value of a variable.
type Ref struct {
	Typed
	Var *Var
}

// An Op is a unary, binary or comparison operator.
type Op uint8

// The operators.
const (
	Neg Op = iota
	Not
	Add
	Sub
	Mul
	Div
	Mod
	And
	Or
	Implies
	Iff
	Eq
	Ne
	Lt
	Le
	Gt
	Ge
)

func (op Op) String() string {
	return [...]string{"-", "!", "+", "-", "*", "/", "%", "&&", "||", "==>", "<==>", "==", "!=", "<", "<=", ">", ">="}[op]
}

// Unary is -X or !X.
type Unary struct {
	Typed
	Op Op
	X  Expr
}

// Binary is an arithmetic or logical operator, from Add to Iff.
type Binary struct {
	Typed
	Op   Op
	X, Y Expr
}

// Compare is a comparison or a chain of them: Ops[i] stands between
// Operands[i] and Operands[i+1].
type Compare struct {
	Typed
	Ops      []Op
	Operands []Expr
}

// Congruence is X == Y (mod Modulus), or X != Y (mod Modulus) if Negated.
type Congruence struct {
	Typed
	X, Y, Modulus Expr
	Negated       bool
}

// Power is X^Exponent.
type Power struct {
	Typed
	X        Expr
	Exponent int
}

// Conditional is if Cond then Then else Else.
type Conditional struct {
	Typed
	Cond, Then, Else Expr
}

// Index is Array[At].
type Index struct {
	Typed
	Array, At Expr
}

// Apply calls one of the program's functions.
type Apply struct {
	Typed
	Function *Function
	Args     []Expr
}

// A Builtin is a function that needs no declaration.
type Builtin uint8

// The built-in functions. The last three are for annotations and ghost code.
const (
	Abs Builtin = iota
	Min
	Max
	Gcd
	Divides
	Len
	Array
	Append
	Inputs
	Consumed
	Outputs
)

func (b Builtin) String() string {
	return [...]string{"abs", "min", "max", "gcd", "divides", "len", "array", "append", "inputs", "consumed", "outputs"}[b]
}

// ApplyBuiltin calls a built-in function.
type ApplyBuiltin struct {
	Typed
	Builtin Builtin
	Args    []Expr
}

// Old is X in the state at entry. Bound variables keep their values in it.
type Old struct {
	Typed
	X Expr
}

// Quantifier binds one variable; several binders make nested quantifiers.
// Lo and Hi are both nil if it has no range, which code may not evaluate.
type Quantifier struct {
	Typed
	Exists bool
	Var    *Var
	Lo, Hi Expr
	Body   Expr
}

// Conjuncts splits annotations at their outermost && operators. Each part is
// proved, checked and reported on its own.
func Conjuncts(clauses ...Expr) []Expr {
	var parts []Expr
	var split func(Expr)
	split = func(e Expr) {
		if and, ok := e.(*Binary); ok && and.Op == And {
			split(and.X)
			split(and.Y)
			return
		}
		parts = append(parts, e)
	}
	for _, clause := range clauses {
		split(clause)
	}
	return parts
}
