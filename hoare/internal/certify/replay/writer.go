package replay

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A writer makes the proof term of one telescope. What its conditions share is
// bound once, in front of them all.
type writer struct {
	*gallina.Printer
	file          *File
	texts, proofs map[*term]string
	imports       map[*gallina.Term]*term
	variable      map[*gallina.Term]bool    // it has a bound variable
	equations     map[*gallina.Term]string  // the hypothesis that defines an abbreviation
	abbreviations map[*f.Term]*gallina.Term // by their formulas
	originals     map[*f.Term]*f.Term       // the abbreviations that the names of slices stand for
	shared        map[any]string
	results       map[*f.Term]*f.Term // of the calls that were evaluated
	lets          lets
	unfolded      []string // the definitions that Coq must see through
	seen          map[*f.Term]bool
	unknowns      []*f.Term // the witnesses that the current refutation has mentioned
	built         int
	fault         string // why the text is of no use
}

func newWriter(file *File) *writer {
	return &writer{
		Printer: gallina.NewPrinter(file.functions...), file: file,
		texts: map[*term]string{}, proofs: map[*term]string{}, imports: map[*gallina.Term]*term{},
		variable:  map[*gallina.Term]bool{},
		equations: map[*gallina.Term]string{}, abbreviations: map[*f.Term]*gallina.Term{}, originals: map[*f.Term]*f.Term{},
		shared: map[any]string{}, results: map[*f.Term]*f.Term{}, seen: map[*f.Term]bool{},
	}
}

func (w *writer) fail(format string, args ...any) string {
	w.fault = cmp.Or(w.fault, fmt.Sprintf(format, args...))
	return "I"
}

// maxText bounds the text of one condition: Coq takes some seconds for each
// megabyte. maxBuilt bounds the memory that goes to the parts of all of them.
const maxText, maxBuilt = 1 << 24, 1 << 28

const tooLong = "its proof is too long for Coq to check"

func (w *writer) bounded(text string) string {
	if w.built += len(text); len(text) > maxText || w.built > maxBuilt {
		return w.fail(tooLong)
	}
	return text
}

// formula returns the text of t, and notes the witnesses in it.
func (w *writer) formula(t *f.Term) string {
	w.note(t)
	return w.Formula(t)
}

func (w *writer) note(t *f.Term) {
	if w.seen[t] || t.Op == f.OpNamed {
		return
	}
	w.seen[t] = true
	if t.Op == f.OpApply && len(t.Args) == 0 && w.file.function[t.Func] == nil && w.originals[t] == nil {
		w.unknowns = append(w.unknowns, t)
	}
	for _, arg := range t.Args {
		w.note(arg)
	}
}

func (w *writer) text(t *term) string {
	if t.text == nil {
		return w.formula(t.value)
	}
	if w.texts[t] == "" {
		w.texts[t] = w.bounded(t.text(w))
	}
	return w.texts[t]
}

// proof proves that the text of t is that of its value. Like each proof of an
// equation here, it is empty if Coq sees that by itself.
func (w *writer) proof(t *term) string {
	proof, known := w.proofs[t]
	if !known && t.proof != nil {
		proof = w.bounded(t.proof(w))
		w.proofs[t] = proof
	}
	return proof
}

// equation is proof, but never empty.
func (w *writer) equation(t *term) string {
	return cmp.Or(w.proof(t), reflexive(t.value.Sort, w.formula(t.value)))
}

// forth turns a proof that the text of t is true into one that its value is.
func (w *writer) forth(t *term, truth string) string { return w.carry("truth_of", t, truth) }

// back is the converse of forth.
func (w *writer) back(t *term, truth string) string { return w.carry("truth_from", t, truth) }

func (w *writer) carry(name string, t *term, truth string) string {
	if w.proof(t) == "" {
		return truth
	}
	return use(name, w.text(t), w.formula(t.value), w.proof(t), truth)
}

// once names a proof that mentions no witness and no bound variable.
func (w *writer) once(key any, prove func() string) string {
	name, known := w.shared[key]
	if !known {
		if name = prove(); strings.HasPrefix(name, "(") {
			name = w.let(&w.lets, name)
		}
		w.shared[key] = name
	}
	return name
}

// lets are local definitions, each of which may use the earlier ones.
type lets []string

// Coq's parser overflows its stack on about twice maxNested definitions in one
// term, and its time is quadratic in those of one proof.
const maxNested, maxLets = 3000, 15_000

func (w *writer) let(all *lets, proof string) string {
	name := w.Fresh("H")
	*all = append(*all, "let "+name+" := "+proof+" in\n")
	return name
}

// under puts a proof in the scope of some definitions.
func (w *writer) under(all lets, proof string) string {
	if len(all) > maxNested {
		return w.fail(tooLong)
	}
	return "(\n" + strings.Join(all, "") + proof + ")"
}

// abbreviation proves that a name of the telescope equals its simplified definition.
func (w *writer) abbreviation(named *gallina.Term) string {
	return w.once(named, func() string {
		t := w.imported(named.Args[0])
		return transitive(named.Sort(), w.Term(named), w.text(t), w.formula(t.value), w.equations[named], w.proof(t))
	})
}

// definition is abbreviation for a formula.
func (w *writer) definition(named *f.Term) string {
	if t := w.abbreviations[cmp.Or(w.originals[named], named)]; t != nil {
		return w.abbreviation(t)
	}
	return w.fail("it speaks of %s, which has no definition", named.Name)
}

// binder returns a variable or a symbol with its type.
func (w *writer) binder(v *f.Term) string { return typed(w.Formula(v), gallina.Type(v.Sort)) }

// use applies a lemma of the library.
func use(name string, args ...string) string { return gallina.Call("Lemmas."+name, args...) }

func typed(text, typ string) string { return "(" + text + " : " + typ + ")" }

func holds(p string) string { return equation(f.BoolSort, p, "true") }

func equation(sort f.Sort, x, y string) string { return gallina.Call("@eq", gallina.Type(sort), x, y) }

func lambda(body string, binders ...string) string {
	if len(binders) == 0 {
		return body
	}
	return "(fun " + strings.Join(binders, " ") + " => " + body + ")"
}

func reflexive(sort f.Sort, x string) string { return gallina.Call("@eq_refl", gallina.Type(sort), x) }

func transitive(sort f.Sort, x, y, z, first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return gallina.Call("@eq_trans", gallina.Type(sort), x, y, z, first, second)
}
