// Package formula holds first-order terms over integers, Booleans and arrays:
// the language of verification conditions.
//
// Terms are immutable and interned, so equal terms are one pointer and may be
// shared between goroutines. Constructors fold constants and little else.
//
// Every operator is total, and Eval is its meaning. An array is a finite
// sequence. Get outside the range gives zero, false or []; Set outside the
// range changes nothing; Fill with a negative length is empty; x/0 is 0 and
// x%0 is x. Any rewrite or axiom that is true under Eval is sound.
package formula

import (
	"math/big"

	"github.com/impexc/impexc/lang"
)

// A Sort is the type of a term.
type Sort = lang.Type

// The scalar sorts.
var (
	IntSort  = Sort{Base: lang.IntType}
	BoolSort = Sort{Base: lang.BoolType}
)

// An Op is the outermost operator of a term.
type Op uint8

// The operators, with their Args.
const (
	OpInt     Op = iota // Value
	OpTrue              //
	OpFalse             //
	OpSymbol            // a free constant, Name
	OpNamed             // Name, which abbreviates the closed term Args[0]
	OpBound             // a variable of a quantifier or Func, Name
	OpNot               // p
	OpAnd               // two or more
	OpOr                // two or more
	OpImplies           // p, q
	OpIte               // condition, then, else; of any sort
	OpEq                // x, y; of any sort
	OpLt                // x, y
	OpLe                // x, y
	OpNeg               // x
	OpAdd               // x, y
	OpSub               // x, y
	OpMul               // x, y
	OpDiv               // x, y; Euclidean
	OpMod               // x, y; Euclidean
	OpGcd               // x, y
	OpDivides           // d, n
	OpArray             // the elements
	OpLen               // array
	OpGet               // array, index
	OpSet               // array, index, element
	OpFill              // length, element
	OpAppend            // array, element
	OpApply             // the arguments of Func
	OpForall            // variable, body, and optionally lo, hi
	OpExists            // as OpForall
)

// A Term is a node of a formula. Its fields must not be changed.
type Term struct {
	Op    Op
	Sort  Sort
	Args  []*Term
	Name  string
	Value *big.Int
	Func  *Func

	hash       uint64
	free       []*Term // the OpBound terms that occur free
	sameLength *Term   // an earlier array known to have this one's length, or nil
}

// A Func is a function symbol. If Body is not nil, the function equals Body
// wherever Domain holds; elsewhere, or with no Body, nothing is known of it.
type Func struct {
	Name      string
	Params    []*Term // OpBound
	Result    Sort
	Domain    *Term // nil means everywhere
	Body      *Term
	Recursive bool
}

// Hash depends only on the term's structure, so an order by Hash is the same
// in every run.
func (t *Term) Hash() uint64 { return t.hash }

// Free returns the bound variables that occur in t outside their quantifier.
func (t *Term) Free() []*Term { return t.free }

// IsQuantifier reports whether t is a forall or an exists.
func (t *Term) IsQuantifier() bool { return t.Op == OpForall || t.Op == OpExists }

// Closed reports whether t has no free bound variable.
func (t *Term) Closed() bool { return len(t.free) == 0 }

// Definition returns what t abbreviates if it is OpNamed, and otherwise t.
func (t *Term) Definition() *Term {
	if t.Op == OpNamed {
		return t.Args[0]
	}
	return t
}

// Matrix returns a quantifier's body with its range written in as a guard.
func (t *Term) Matrix() *Term {
	variable, body := t.Args[0], t.Args[1]
	if len(t.Args) == 2 {
		return body
	}
	inRange := And(Le(t.Args[2], variable), Lt(variable, t.Args[3]))
	if t.Op == OpForall {
		return Implies(inRange, body)
	}
	return And(inRange, body)
}
