// Package smtlib writes formulas as SMT-LIB 2. It is trusted: every model of the
// formulas under formula.Eval extends to a model of the text, so `unsat` means
// that they have none.
//
// Arrays are uninterpreted sorts. A long term is defined once and then named,
// so the text is linear in the number of distinct terms. Every name that comes
// from a formula is cut down to ASCII and ends in $ and a serial number, which
// no word of SMT-LIB does.
package smtlib

import (
	"fmt"
	"iter"
	"maps"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// A Mode says how much of the meaning of formulas the solver is told.
type Mode int

const (
	// Exact gives the solver everything, with quantified axioms.
	Exact Mode = iota
	// Abstract leaves linear arithmetic with uninterpreted functions: array
	// operators, functions, gcd and non-linear operators have no axioms, and a
	// quantified formula is a Boolean constant.
	Abstract
)

// maxInlined is the length of text past which a term gets a name.
const maxInlined = 100

// An Encoder translates formulas for one solver scope, and remembers what it
// has declared there.
type Encoder struct {
	mode     Mode
	commands strings.Builder
	texts    map[*formula.Term]string
	funcs    map[*formula.Func]string
	declared map[string]bool // sorts and built-in functions
	serial   int

	quantified bool
}

// NewEncoder returns an Encoder that has declared nothing.
func NewEncoder(mode Mode) *Encoder {
	return &Encoder{
		mode: mode, texts: map[*formula.Term]string{},
		funcs: map[*formula.Func]string{}, declared: map[string]bool{},
	}
}

// Script returns a whole script, to which Z3 answers unsat only if the
// hypotheses imply the goal.
func Script(hypotheses []*formula.Term, goal *formula.Term) string {
	e := NewEncoder(Exact)
	e.emit("; unsat means that the condition is valid")
	for _, h := range hypotheses {
		e.Assert(h)
	}
	e.emit("; the goal, negated")
	e.Assert(formula.Not(goal))
	e.emit("(check-sat)")
	return e.Flush()
}

// Assert queues the assertion of the closed formula t.
func (e *Encoder) Assert(t *formula.Term) { e.emit("(assert %s)", e.Term(t)) }

// Quantified reports whether a formula so far, or an axiom still queued, has a quantifier.
func (e *Encoder) Quantified() bool {
	return e.quantified || strings.Contains(e.commands.String(), "(forall ")
}

// Functions yields those that the text so far declares.
func (e *Encoder) Functions() iter.Seq[*formula.Func] { return maps.Keys(e.funcs) }

// Flush returns the queued commands and forgets them.
func (e *Encoder) Flush() string {
	defer e.commands.Reset()
	return e.commands.String()
}

// Term returns the text of t, and queues the declarations that it needs.
func (e *Encoder) Term(t *formula.Term) string {
	text, ok := e.texts[t]
	if !ok {
		text = e.translate(t)
		if len(text) > maxInlined && len(t.Args) > 0 {
			text = e.define(t, text)
		}
		e.texts[t] = text
	}
	return text
}

// Uninterpreted reports whether Abstract mode hides the meaning of the
// arithmetic operator of t.
func Uninterpreted(t *formula.Term) bool {
	switch t.Op {
	case formula.OpMul:
		return t.Args[0].Op != formula.OpInt && t.Args[1].Op != formula.OpInt
	case formula.OpDivides:
		return t.Args[0].Op != formula.OpInt
	case formula.OpDiv, formula.OpMod:
		return t.Args[1].Op != formula.OpInt || t.Args[1] == formula.Zero
	}
	return t.Op == formula.OpGcd
}

func (e *Encoder) emit(format string, args ...any) {
	fmt.Fprintf(&e.commands, format, args...)
	e.commands.WriteByte('\n')
}

func (e *Encoder) fresh(hint string) string {
	const maxHint = 40
	name := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, hint)
	if name == "" || name[0] <= '9' {
		name = "_" + name
	}
	e.serial++
	return name[:min(len(name), maxHint)] + "$" + strconv.Itoa(e.serial)
}

func (e *Encoder) constant(hint string, sort formula.Sort) string {
	name := e.fresh(hint)
	e.emit("(declare-const %s %s)", name, e.sort(sort))
	return name
}

// define names the text of t, as a macro over its free variables.
func (e *Encoder) define(t *formula.Term, text string) string {
	name := e.fresh("t")
	e.emit("(define-fun %s (%s) %s %s)", name, e.binders(t.Free()), e.sort(t.Sort), text)
	return e.call(name, t.Free()...)
}

func (e *Encoder) binders(vars []*formula.Term) string {
	parts := make([]string, len(vars))
	for i, v := range vars {
		parts[i] = "(" + e.Term(v) + " " + e.sort(v.Sort) + ")"
	}
	return strings.Join(parts, " ")
}

func (e *Encoder) call(head string, args ...*formula.Term) string {
	if len(args) == 0 {
		return head
	}
	parts := append(make([]string, 0, len(args)+1), head)
	for _, arg := range args {
		parts = append(parts, e.Term(arg))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

var native = map[formula.Op]string{
	formula.OpTrue: "true", formula.OpFalse: "false", formula.OpNot: "not", formula.OpAnd: "and",
	formula.OpOr: "or", formula.OpImplies: "=>", formula.OpIte: "ite", formula.OpEq: "=",
	formula.OpLt: "<", formula.OpLe: "<=", formula.OpNeg: "-", formula.OpAdd: "+", formula.OpSub: "-",
	formula.OpMul: "*", formula.OpDiv: "div", formula.OpMod: "mod",
}

func (e *Encoder) translate(t *formula.Term) string {
	switch t.Op {
	case formula.OpInt:
		if digits, negative := strings.CutPrefix(t.Value.String(), "-"); negative {
			return "(- " + digits + ")"
		}
		return t.Value.String()
	case formula.OpSymbol:
		return e.constant(t.Name, t.Sort)
	case formula.OpBound:
		return e.fresh(t.Name)
	case formula.OpNamed:
		definition := e.Term(t.Args[0])
		name := e.constant(t.Name, t.Sort)
		e.emit("(assert (= %s %s))", name, definition)
		return name
	case formula.OpDivides:
		if e.mode == Abstract && Uninterpreted(t) {
			break
		}
		return "(= " + e.Term(formula.Mod(t.Args[1], t.Args[0])) + " 0)"
	case formula.OpForall, formula.OpExists:
		return e.quantifier(t)
	case formula.OpApply:
		return e.call(e.function(t.Func), t.Args...)
	case formula.OpArray:
		return e.literal(t)
	}
	return e.call(e.operator(t), t.Args...)
}

func (e *Encoder) operator(t *formula.Term) string {
	switch {
	case t.Op == formula.OpLen:
		return "len." + e.sort(t.Args[0].Sort)
	case t.Op == formula.OpGet:
		return "get." + e.sort(t.Args[0].Sort)
	case t.Op == formula.OpSet:
		return "set." + e.sort(t.Sort)
	case t.Op == formula.OpFill:
		return "fill." + e.sort(t.Sort)
	case t.Op == formula.OpAppend:
		return "append." + e.sort(t.Sort)
	case t.Op == formula.OpEq && t.Args[0].Sort.Depth > 0:
		return e.equality(t.Args[0].Sort)
	case Uninterpreted(t) && (e.mode == Abstract || t.Op != formula.OpMul):
		return e.arithmetic(t)
	}
	return native[t.Op]
}

func (e *Encoder) quantifier(t *formula.Term) string {
	if e.mode == Abstract {
		return e.constant("quantified", formula.BoolSort)
	}
	e.quantified = true
	word := "exists"
	if t.Op == formula.OpForall {
		word = "forall"
	}
	return "(" + word + " (" + e.binders(t.Args[:1]) + ") " + e.Term(t.Matrix()) + ")"
}

func (e *Encoder) literal(t *formula.Term) string {
	sort := e.sort(t.Sort)
	text := "empty." + sort
	for _, elem := range t.Args {
		if len(text) > maxInlined {
			text = e.define(t, text)
		}
		text = "(append." + sort + " " + text + " " + e.Term(elem) + ")"
	}
	return text
}

func (e *Encoder) function(f *formula.Func) string {
	if name, ok := e.funcs[f]; ok {
		return name
	}
	name := e.fresh(f.Name)
	e.funcs[f] = name
	sorts := make([]string, len(f.Params))
	for i, param := range f.Params {
		sorts[i] = e.sort(param.Sort)
	}
	e.emit("(declare-fun %s (%s) %s)", name, strings.Join(sorts, " "), e.sort(f.Result))
	if e.mode == Abstract || f.Body == nil {
		return name
	}
	applied := e.call(name, f.Params...)
	definition := "(= " + applied + " " + e.Term(f.Body) + ")"
	if f.Domain != nil {
		definition = "(=> " + e.Term(f.Domain) + " " + definition + ")"
	}
	if len(f.Params) > 0 {
		definition = fmt.Sprintf("(forall (%s) (! %s :pattern (%s)))", e.binders(f.Params), definition, applied)
	}
	e.emit("(assert %s)", definition)
	return name
}
