// Package gallina writes formulas as terms of Coq, in the vocabulary of
// coq/Formulas.v. Each formula is a term of type bool.
//
// Coq computes a program's conditions by itself, and simplifies nothing. A Term
// here has the shape that Coq gives it, and knows the formula that it
// simplifies to, which is what the prover sees.
package gallina

import (
	"math"
	"math/big"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// A Term is a formula that no constructor has simplified. Op and Args are as in
// package formula, but that a conjunction or a disjunction has just two parts.
// Symbols, abbreviations and bound variables are told apart by their addresses.
type Term struct {
	Op       formula.Op
	Args     []*Term
	Function *Function // of an OpApply
	// Simplified is what the constructors of package formula make of the same parts.
	Simplified *formula.Term
	parts      int
}

// Size counts the operators in the text of t, where a shared part stands each time.
func (t *Term) Size() int { return 1 + t.parts }

func size(args []*Term) (sum int) {
	for _, arg := range args {
		sum = min(sum+arg.Size(), math.MaxInt32)
	}
	return sum
}

// A Function is one of a program's functions, which Coq knows by an identifier.
type Function struct {
	Identifier string
	Symbol     *formula.Func
	Params     []*Term // bound variables
	// Coq defines a function that is not recursive as its Body. Of a recursive one
	// it has the lemma Unfolding: forall Params, Domain = true -> f Params = Body.
	Body, Domain *Term
	Unfolding    string
	Measure      []*Term
}

// Declare returns a function that has no definition yet.
func Declare(identifier, name string, params []*Term, result formula.Sort, recursive bool) *Function {
	symbol := &formula.Func{Name: name, Params: simplified(params), Result: result, Recursive: recursive}
	return &Function{Identifier: identifier, Symbol: symbol, Params: params}
}

// Define lets the prover unfold f from now on. Only a recursive one has a domain.
func (f *Function) Define(domain, body *Term) {
	f.Body, f.Symbol.Body = body, body.Simplified
	if f.Symbol.Recursive {
		f.Domain, f.Symbol.Domain = domain, domain.Simplified
	}
}

// A Condition says that Goal is true if Context is.
type Condition struct{ Context, Goal *Term }

// A Telescope is the conditions of one routine, under the names that they use:
//
//	forall x : T, …          for each symbol of Names
//	forall n : T, n = e -> … for each abbreviation
//	implies context goal = true /\ … /\ True
//
// with the last of the Conditions first.
type Telescope struct {
	Names      []*Term // each speaks only of earlier ones
	Conditions []Condition
}

// The truth values.
var (
	True  = leaf(formula.True)
	False = leaf(formula.False)
)

func leaf(f *formula.Term) *Term { return &Term{Op: f.Op, Simplified: f} }

// Sort returns the type of t.
func (t *Term) Sort() formula.Sort { return t.Simplified.Sort }

// Int returns a numeral.
func Int(n *big.Int) *Term { return leaf(formula.Big(n)) }

// Symbol returns a free constant. No other of its telescope may have that name.
func Symbol(name string, sort formula.Sort) *Term { return leaf(formula.Symbol(name, sort)) }

// Bound returns a variable. No other that is in scope may have that name.
func Bound(name string, sort formula.Sort) *Term { return leaf(formula.Bound(name, sort)) }

// Named abbreviates a closed term, even one that formula.Named would leave as it is.
func Named(name string, t *Term) *Term {
	return &Term{Op: formula.OpNamed, Args: []*Term{t}, Simplified: formula.Named(name, t.Simplified)}
}

// Array returns the array of that sort with these elements.
func Array(sort formula.Sort, elems ...*Term) *Term {
	return &Term{Op: formula.OpArray, Args: elems, Simplified: formula.Array(sort, simplified(elems)...), parts: size(elems)}
}

// Apply returns f(args).
func Apply(f *Function, args ...*Term) *Term {
	return &Term{Op: formula.OpApply, Args: args, Function: f, Simplified: formula.Apply(f.Symbol, simplified(args)...), parts: size(args)}
}

// Node applies any other operator that has arguments.
func Node(op formula.Op, args ...*Term) *Term {
	return &Term{Op: op, Args: args, Simplified: construct(op, simplified(args)), parts: size(args)}
}

func simplified(terms []*Term) []*formula.Term {
	all := make([]*formula.Term, len(terms))
	for i, t := range terms {
		all[i] = t.Simplified
	}
	return all
}

// construct applies the constructor of op, by way of a term that has no arguments yet.
func construct(op formula.Op, args []*formula.Term) *formula.Term {
	switch op {
	case formula.OpSet:
		return formula.Set(args[0], args[1], args[2])
	case formula.OpFill:
		return formula.Fill(args[0], args[1])
	case formula.OpAppend:
		return formula.Append(args[0], args[1])
	}
	return (&formula.Term{Op: op}).With(args)
}
