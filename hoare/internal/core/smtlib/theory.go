package smtlib

import (
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// In these texts ARR is an array sort, ELEM its elements' sort, DEFAULT what
// lies outside its range, and SAME the equality of elements.
const (
	arraySignature = `(declare-sort ARR 0)
(declare-const empty.ARR ARR)
(declare-fun len.ARR (ARR) Int)
(declare-fun get.ARR (ARR Int) ELEM)
(declare-fun set.ARR (ARR Int ELEM) ARR)
(declare-fun fill.ARR (Int ELEM) ARR)
(declare-fun append.ARR (ARR ELEM) ARR)`

	arrayAxioms = `(assert (= (len.ARR empty.ARR) 0))
(assert (forall ((a ARR)) (! (<= 0 (len.ARR a)) :pattern ((len.ARR a)))))
(assert (forall ((a ARR) (j Int))
  (! (or (and (<= 0 j) (< j (len.ARR a))) (= (get.ARR a j) DEFAULT)) :pattern ((get.ARR a j)))))
(assert (forall ((a ARR) (i Int) (v ELEM))
  (! (and (= (len.ARR (set.ARR a i v)) (len.ARR a))
          (=> (and (<= 0 i) (< i (len.ARR a))) (= (get.ARR (set.ARR a i v) i) v)))
     :pattern ((set.ARR a i v)))))
(assert (forall ((a ARR) (i Int) (v ELEM) (j Int))
  (! (or (= i j) (= (get.ARR (set.ARR a i v) j) (get.ARR a j)))
     :pattern ((get.ARR (set.ARR a i v) j)) :pattern ((set.ARR a i v) (get.ARR a j)))))
(assert (forall ((n Int) (v ELEM))
  (! (= (len.ARR (fill.ARR n v)) (ite (< n 0) 0 n)) :pattern ((fill.ARR n v)))))
(assert (forall ((n Int) (v ELEM) (j Int))
  (! (=> (and (<= 0 j) (< j n)) (= (get.ARR (fill.ARR n v) j) v)) :pattern ((get.ARR (fill.ARR n v) j)))))
(assert (forall ((a ARR) (v ELEM))
  (! (and (= (len.ARR (append.ARR a v)) (+ (len.ARR a) 1)) (= (get.ARR (append.ARR a v) (len.ARR a)) v))
     :pattern ((append.ARR a v)))))
(assert (forall ((a ARR) (v ELEM) (j Int))
  (! (or (= j (len.ARR a)) (= (get.ARR (append.ARR a v) j) (get.ARR a j)))
     :pattern ((get.ARR (append.ARR a v) j)) :pattern ((append.ARR a v) (get.ARR a j)))))`

	// Equality has a name of its own, to serve as the trigger of extensionality.
	extensionality = `(declare-fun same.ARR (ARR ARR) Bool)
(declare-fun differ.ARR (ARR ARR) Int)
(assert (forall ((a ARR) (b ARR))
  (! (and (= (same.ARR a b) (= a b))
          (or (= a b) (not (= (len.ARR a) (len.ARR b)))
              (and (<= 0 (differ.ARR a b)) (< (differ.ARR a b) (len.ARR a))
                   (not (SAME (get.ARR a (differ.ARR a b)) (get.ARR b (differ.ARR a b)))))))
     :pattern ((same.ARR a b)))))`

	gcdAxioms = `(declare-fun int.gcd (Int Int) Int)
(declare-fun gcd.factor (Int Int Int) Int)
(assert (forall ((a Int) (b Int))
  (! (let ((g (int.gcd a b)))
       (and (<= 0 g) (= a (* g (gcd.factor 0 a b))) (= b (* g (gcd.factor 1 a b)))
            (= g (+ (* a (gcd.factor 2 a b)) (* b (gcd.factor 3 a b))))
            (ite (= a 0) (= g (abs b)) (<= 1 g (abs a)))
            (ite (= b 0) (= g (abs a)) (<= 1 g (abs b)))))
     :pattern ((int.gcd a b)))))`
)

var arithmeticOperators = map[formula.Op]struct{ name, definition string }{
	formula.OpMul:     {name: "int.mul"},
	formula.OpDivides: {name: "int.divides"},
	formula.OpDiv:     {"int.div", "(define-fun int.div ((a Int) (b Int)) Int (ite (= b 0) 0 (div a b)))"},
	formula.OpMod:     {"int.mod", "(define-fun int.mod ((a Int) (b Int)) Int (ite (= b 0) a (mod a b)))"},
	formula.OpGcd:     {"int.gcd", gcdAxioms},
}

// firstUse reports whether name is yet to be declared, which the caller does.
func (e *Encoder) firstUse(name string) bool {
	first := !e.declared[name]
	e.declared[name] = true
	return first
}

func (e *Encoder) arithmetic(t *formula.Term) string {
	operator := arithmeticOperators[t.Op]
	switch {
	case !e.firstUse(operator.name):
	case e.mode == Abstract:
		e.emit("(declare-fun %s (Int Int) %s)", operator.name, e.sort(t.Sort))
	default:
		e.emit("%s", operator.definition)
	}
	return operator.name
}

func (e *Encoder) sort(s formula.Sort) string {
	switch s {
	case formula.IntSort:
		return "Int"
	case formula.BoolSort:
		return "Bool"
	}
	elem := e.sort(s.Elem())
	name := elem + "s"
	if e.firstUse(name) {
		fill := strings.NewReplacer("ARR", name, "ELEM", elem, "DEFAULT", e.Term(formula.Default(s.Elem())))
		e.emit("%s", fill.Replace(arraySignature))
		if e.mode == Exact {
			e.emit("%s", fill.Replace(arrayAxioms))
		}
	}
	return name
}

func (e *Encoder) equality(s formula.Sort) string {
	if s.Depth == 0 || e.mode == Abstract {
		return "="
	}
	sort := e.sort(s)
	if e.firstUse("same." + sort) {
		e.emit("%s", strings.NewReplacer("ARR", sort, "SAME", e.equality(s.Elem())).Replace(extensionality))
	}
	return "same." + sort
}
