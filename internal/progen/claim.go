package progen

// This file writes equivs and theorems.

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// LawPrefix starts the name of each equiv and theorem that is true by construction.
const LawPrefix = "law"

// Claims returns a file with an equiv or a few theorems, and no main program.
//
// A given either is true, or relates two binders of one type and decoration.
func Claims(rng *rand.Rand, config Config) Source {
	config.NoChoices = true
	g := &generator{rng: rng, Config: config}
	parts := slices.Concat(g.declareExceptions(), []string{termExceptions}, g.declareGlobals(), g.declareRewriteHelpers())
	if g.chance(25) {
		parts = slices.Concat(parts, g.declareFunctions(), g.declareProcs())
	}
	own := []variable{{name: "x"}, {name: "y"}, {name: ghostName, ghost: true}}
	if g.chance(30) {
		own = append(g.someVariables(), own[2])
	}
	if len(g.procs) == 0 && g.chance(35) { // a procedure has its own x and y
		parts = append(parts, "var x, y", "ghost var "+ghostName)
	}
	s := scope{vars: slices.Concat(g.globals, own), depth: g.rng.IntN(2), nested: true}
	g.flow = flow{}
	parts = append(parts, choose(g, []option[[]string]{
		{4, func() []string { return []string{g.equiv(s)} }},
		{4, func() []string { return g.theoremOnBlocks(s) }},
		{2, func() []string { return g.theoremOnTerms(s) }},
		{1, func() []string { return []string{g.theoremFromGiven(s)} }},
	})...)
	return spellOut(strings.Join(parts, "\n\n") + "\n")
}

// Equation returns a file with one theorem on terms, whose blocks always end.
// Its givens are as those of Claims.
func Equation(rng *rand.Rand) string {
	g := &generator{rng: rng}
	return termExceptions + "\n" + g.equation(builtinAtoms).String() + "\n"
}

func (g *generator) claimName(law bool) string {
	if law {
		return g.fresh(LawPrefix)
	}
	return g.fresh("guess")
}

func (g *generator) relation() string { return pick(g, "===", "===", "==~", "~==", "~~") }

func (g *generator) equiv(s scope) string {
	var params []string
	if g.chance(25) {
		params = []string{"f"}
	}
	r := g.rewrite(s).around(g.context(s, params...), g.context(s, params...))
	heading := "equiv " + g.claimName(r.exact) + strings.Repeat("(f: cmd)", len(params))
	if g.chance(15) {
		heading += " observe y"
	}
	if g.chance(20) {
		heading += " requires " + g.likely(s.precondition())
	}
	return fmt.Sprintf("%s\n%s %s %s", heading, blockOf(r.left), g.relation(), blockOf(r.right))
}

type theorem struct {
	name                  string
	binders               []atom
	given                 string
	left, relation, right string
	by                    string // what its proof of one step cites, if it has one
}

func (t theorem) claim() string { return t.left + "\n" + t.relation + " " + t.right }

func (t theorem) String() string {
	text := "theorem " + t.name
	var binders []string
	for _, b := range t.binders {
		binders = append(binders, fmt.Sprintf("%s: %s -> %s @ (%d,%d)", b.text, b.from, b.to, b.state, b.exceptions))
	}
	if len(binders) > 0 {
		text += "(" + commas(binders) + ")"
	}
	if t.given != "" {
		text += "\ngiven " + t.given
	}
	if text += ":\n" + t.claim(); t.by != "" {
		text += "\nproof\n" + t.claim() + " by " + t.by + "\nend"
	}
	return text
}

// between puts both sides of t between the same terms.
func (t theorem) between(before, after string) theorem {
	t.left, t.right = after+" o "+t.left+" o "+before, after+" o "+t.right+" o "+before
	return t
}

// citing returns a theorem that puts t in a context, and cites it for that.
func (g *generator) citing(t theorem, before, after string) theorem {
	t.name, t.by = g.claimName(false), t.name
	return t.between(before, after)
}

func (g *generator) contextTerm(s scope) string {
	if commands := g.context(s); commands != nil {
		return blockOf(commands)
	}
	return "id"
}

func (g *generator) someDecoration() decoration { return decoration{g.rng.IntN(3), g.rng.IntN(3)} }

var (
	binderUse       = regexp.MustCompile(`( o )k$|^k( o )`)
	plainGhostWrite = regexp.MustCompile(`(?m)ghost ` + ghostName + ` := (\d|x)$`)
)

// theoremOnBlocks returns a theorem on a rewrite, and often one that cites it
// where it may not hold: elsewhere in a run, of a real variable for its ghost,
// or of a command for its binder.
func (g *generator) theoremOnBlocks(s scope) []string {
	r := g.rewrite(s)
	if g.chance(40) {
		r = r.around(g.context(s), g.context(s))
	}
	t := theorem{name: g.claimName(r.exact), left: blockOf(r.left), relation: g.relation(), right: blockOf(r.right)}
	if g.chance(25) {
		t.binders = []atom{{"k", "unit", "unit", decoration{2, g.rng.IntN(2)}}}
		if t.left += " o k"; g.chance(50) {
			t.right += " o k"
		} else {
			t.name, t.right = g.claimName(false), "k o "+pick(g, t.right, blockOf(r.left))
		}
	}
	if g.chance(35) {
		return []string{t.String()}
	}
	cited := t
	replace := func(pattern *regexp.Regexp, with string) {
		cited.left, cited.right = pattern.ReplaceAllString(cited.left, with), pattern.ReplaceAllString(cited.right, with)
	}
	if len(t.binders) > 0 && g.chance(70) {
		cited.binders = nil
		replace(binderUse, "${1}do "+pick(g, "x", level, "ghost "+ghostName)+" := 1 end${2}")
	}
	if g.chance(40) {
		replace(plainGhostWrite, "y := $1")
	}
	return []string{t.String(), g.citing(cited, g.contextTerm(s), g.contextTerm(s)).String()}
}

// theoremFromGiven uses a true given in a context, where it may no longer be true.
func (g *generator) theoremFromGiven(s scope) string {
	given := pick(g,
		[2]string{"do ghost " + ghostName + " := 1 end", "id"},
		[2]string{"do assume " + level + " == old(" + level + ") end", "id"},
		[2]string{"do assume " + ghostName + " > 0; x := 0 * x end", "do x := 0; assume " + ghostName + " > 0 end"},
		[2]string{"do x := x + x end", "do x := 2 * x end"})
	t := theorem{name: g.claimName(false), given: given[0] + " === " + given[1], left: given[0], relation: "===", right: given[1]}
	t.by = pick(g, "given", "given", "")
	return t.between(g.contextTerm(s), g.contextTerm(s)).String()
}

// theoremOnTerms returns an equation with binders and annotated blocks, and
// sometimes one that cites it.
func (g *generator) theoremOnTerms(s scope) []string {
	atoms := slices.Clone(builtinAtoms)
	for range 3 {
		atoms = append(atoms, atom{g.contextTerm(s), "unit", "unit", decoration{2, 1}})
	}
	t := g.equation(atoms)
	if g.chance(40) {
		return []string{g.byRule(atoms).String()}
	}
	if g.chance(30) {
		return []string{t.String(), g.citing(t, "id", "id").String()}
	}
	return []string{t.String()}
}

// equation has sides that share a context, so that many are true.
func (g *generator) equation(atoms []atom) theorem {
	shared := g.someDecoration()
	t := theorem{name: g.claimName(false), relation: g.relation(), binders: []atom{
		{"f", "int", "int", shared}, {"f'", "int", "int", shared}, {"u", "unit", "int", g.someDecoration()}, {"k", "unit", "unit", g.someDecoration()},
	}}
	atoms = slices.Concat(atoms, t.binders)
	term := func(from, to string, size int) string { return g.term(atoms, from, to, anything, g.rng.IntN(size)) }
	from, to := pick(g, "unit", "int", "void"), pick(g, "unit", "int", "void")
	if t.left, t.right = term(from, to, 4), term(from, to, 2); g.chance(25) {
		t.given, from, to, t.left, t.right = "f "+g.relation()+" f'", "int", "int", "f", "f'"
	}
	return t.between(term(pick(g, "unit", "int"), from, 2), term(to, pick(g, "unit", "int"), 2))
}

// byRule returns a theorem whose proof is one rule, whether or not its conditions hold.
func (g *generator) byRule(atoms []atom) theorem {
	term := func(from, to string, limit decoration) string { return g.term(atoms, from, to, limit, g.rng.IntN(3)) }
	first, second := term("unit", "int", decoration{1, 1}), term("unit", "int", decoration{2, 1})
	both := fmt.Sprintf("<%s, %s>", first, second)
	instance := pick(g,
		[3]string{"fst", "pi1 o " + both, first},
		[3]string{"snd", "pi2 o " + both, second},
		[3]string{"down", apply("down", second), second},
		[3]string{"unit", "const(1) o forget o " + second, "const(1)"},
		[3]string{"lookup_update", "lookup(x) o update(x) o " + second, second},
		[3]string{"untag_tag", "untag(Fail) o tag(Fail) o " + second, second})
	t := theorem{name: g.claimName(false), by: instance[0], left: instance[1], relation: g.relation(), right: instance[2]}
	return t.between(term("unit", "unit", anything), term("int", pick(g, "unit", "int"), anything))
}
