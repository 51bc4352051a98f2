package lang

import (
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/textfile"
)

// This file finds operators and numbers that read otherwise on paper.

func (r *proofreader) operators(n Node) {
	switch n := n.(type) {
	case *Arm:
		r.arrow(n.Cond, true)
	case *While:
		r.arrow(n.Cond, true)
	case *Compare:
		r.chain(n)
		r.remainderOfLiteral(n)
	case *Binary:
		switch n.Op {
		case Add, Sub:
			r.remainderOfStep(n)
		case Mul:
			r.fraction(n.X, n.Y)
			r.fraction(n.Y, n.X)
		case And, Or, Implies:
			r.arrow(n, false)
			r.equivalence(n.X, n)
			r.equivalence(n.Y, n)
			r.sharedModulus(n)
		case Iff:
			if x, ok := n.X.(*Binary); ok && x.Op == Iff && r.isBare(x, n) {
				at, _ := r.operatorAfter(x)
				r.note(at, "`p <==> q <==> r` is read as `(p <==> q) <==> r`; to say that all three agree, write `(p <==> q) && (q <==> r)`")
			}
		default:
		}
	}
}

func (r *proofreader) isArrowBetweenVariables(e *Binary) bool {
	_, isX := e.X.(*Ref)
	_, isY := e.Y.(*Ref)
	return e.Op == Implies && isX && isY && r.isFollowedBy(e.X, "=>")
}

// arrow warns of `x => y` where nothing else makes x or y a Boolean. Outside
// a guard implications are common, so there the names must suggest numbers.
func (r *proofreader) arrow(cond Expr, isGuard bool) {
	e, ok := cond.(*Binary)
	if !ok || !r.isArrowBetweenVariables(e) {
		return
	}
	for _, v := range []*Var{e.X.(*Ref).Var, e.Y.(*Ref).Var} {
		u := r.use(v)
		if u.mentions > u.arrows+u.copies || u.typed || !isGuard && !slices.Contains(numberNames, strings.ToLower(v.Name)) {
			return
		}
	}
	at, _ := r.operatorAfter(e.X)
	r.note(at, "`=>` is an implication, so "+r.quote(e.X)+" and "+r.quote(e.Y)+" are read as Booleans; write `>=` to compare, or `==>` to imply")
}

var numberNames = strings.Fields("i j k m n x y z")

func (r *proofreader) chain(e *Compare) {
	if len(e.Ops) > 1 && !slices.ContainsFunc(e.Ops, func(op Op) bool { return op != Ne }) {
		r.note(e, "a chain compares only neighbours, so the ends of "+r.quote(e)+" may be equal; write each `!=` that is meant, joined by `&&`")
	}
	congruent := false
	for i, operand := range e.Operands[1:] {
		if e.Ops[i] == Eq || e.Ops[i] == Ne {
			congruent = congruent || r.isFollowedBy(e.Operands[i], "≡", "≢")
		}
		if !congruent {
			continue
		}
		if at, found := r.bareMod(operand, e); found {
			r.note(at, "this `mod` does not end the comparison, so it is read as a remainder; write `a ≡ b (mod m)` on its own, or `%` for a remainder")
		}
	}
}

// bareMod finds a `mod` in an operand that no brackets enclose.
func (r *proofreader) bareMod(operand, of Expr) (at Span, found bool) {
	if !r.isBare(operand, of) {
		return at, false
	}
	switch e := operand.(type) {
	case *Conditional:
		return r.bareMod(e.Else, e)
	case *Unary:
		return r.bareMod(e.X, e)
	case *Binary:
		if at, spelling := r.operatorAfter(e.X); spelling == "mod" {
			return at, true
		}
		if at, found = r.bareMod(e.Y, e); !found {
			return r.bareMod(e.X, e)
		}
	}
	return at, found
}

// plainEquation returns e if it is one `≡` or `≢`, with no modulus and no parentheses.
func (r *proofreader) plainEquation(e, of Expr) *Compare {
	c, ok := e.(*Compare)
	if ok && len(c.Ops) == 1 && (c.Ops[0] == Eq || c.Ops[0] == Ne) && r.isFollowedBy(c.Operands[0], "≡", "≢") && r.isBare(c, of) {
		return c
	}
	return nil
}

// equivalence warns of `p ∧ q ≡ r`, since logicians let `≡` bind loosest.
func (r *proofreader) equivalence(operand, of Expr) {
	if not, ok := operand.(*Unary); ok && r.isBare(not, of) {
		operand, of = not.X, not
	}
	c := r.plainEquation(operand, of)
	if c == nil || c.Operands[0].Type() != boolType {
		return
	}
	if _, isConstant := c.Operands[1].(*BoolLit); !isConstant {
		at, _ := r.operatorAfter(c.Operands[0])
		r.note(at, r.quote(at)+" binds as tightly as `==`, so it relates only "+r.quote(c.Operands[0])+" and "+r.quote(c.Operands[1])+
			"; write `<==>` between formulas, or add parentheses")
	}
}

// sharedModulus warns of `a ≡ b && c ≡ d (mod m)`.
func (r *proofreader) sharedModulus(e *Binary) {
	if _, ok := e.Y.(*Congruence); !ok || e.Op != And || !r.isBare(e.Y, e) {
		return
	}
	last, of := e.X, e
	if and, ok := last.(*Binary); ok && and.Op == And && r.isBare(and, e) {
		last, of = and.Y, and
	}
	if c := r.plainEquation(last, of); c != nil && c.Operands[0].Type() == intType {
		r.note(c, r.quote(c)+" has no modulus, so it is read as exact; give it a `(mod m)` of its own, or write "+quoted(c.Ops[0].String()))
	}
}

// literalRemainder returns e and its dividend, if e is the remainder of a
// literal and has no parentheses.
func (r *proofreader) literalRemainder(e, of Expr) (*Binary, *IntLit) {
	if rem, ok := e.(*Binary); ok && rem.Op == Mod {
		if dividend, ok := rem.X.(*IntLit); ok && r.isBare(rem, of) {
			return rem, dividend
		}
	}
	return nil, nil
}

// remainderOfStep warns of `i + 1 mod n`.
func (r *proofreader) remainderOfStep(e *Binary) {
	_, isConstant := e.X.(*IntLit)
	if rem, step := r.literalRemainder(e.Y, e); rem != nil && !isConstant && step.Value.BitLen() <= 2 {
		at, _ := r.operatorAfter(step)
		r.note(at, r.quote(at)+" binds as tightly as `*`, so it takes the remainder of "+r.quote(step)+" alone; for that of the whole, write `(i + 1) % n`")
	}
}

// remainderOfLiteral warns of `n = 1 mod 2`, where the remainder changes nothing.
func (r *proofreader) remainderOfLiteral(e *Compare) {
	rem, dividend := r.literalRemainder(e.Operands[1], e)
	if rem == nil || len(e.Ops) > 1 || e.Ops[0] != Eq && e.Ops[0] != Ne || !r.isFollowedBy(dividend, "mod") {
		return
	}
	if left, ok := e.Operands[0].(*Binary); ok && left.Op == Mod {
		return
	}
	if modulus, ok := rem.Y.(*IntLit); dividend.Value.Sign() == 0 || ok && dividend.Value.Cmp(modulus.Value) < 0 {
		r.note(rem, r.quote(rem)+" is read as a remainder, which is just "+r.quote(dividend)+"; a congruence is written `a == b (mod m)`")
	}
}

// fraction warns of `1/2 * x`.
func (r *proofreader) fraction(factor, other Expr) {
	e, ok := factor.(*Binary)
	if _, isConstant := other.(*IntLit); !ok || e.Op != Div || isConstant {
		return
	}
	x, isX := e.X.(*IntLit)
	y, isY := e.Y.(*IntLit)
	if isX && isY && x.Value.Sign() > 0 && x.Value.Cmp(y.Value) < 0 {
		r.note(e, r.quote(e)+" is 0, since `/` divides integers; multiply first and divide last, as in `n * (n + 1) / 2`")
	}
}

// leadingZeros warns of `1,000`, and of a number that is another in octal.
func (r *proofreader) leadingZeros(numbers []Span) {
	for _, at := range numbers {
		digits := textfile.Plain(r.source.Text[at.Start:at.End])
		before, afterComma := strings.CutSuffix(r.source.Text[:at.Start], ",")
		switch value := strings.TrimLeft(digits, "0"); {
		case afterComma && len(digits) == 3 && before != "" && isDigit(rune(before[len(before)-1])):
			r.note(at, "the comma before "+r.quote(at)+" parts two numbers; write one number with nothing between its digits")
		case len(value) > 1 && !strings.ContainsAny(value, "89"):
			r.note(at, r.quote(at)+" is read in decimal, not in octal or binary; write "+quoted(value))
		}
	}
}
