package soak

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

var mutate = flag.Bool("mutants", false, "plant faults, and see that the soak catches each")

var mutants = []mutant{
	{"for-includes-its-end", "semantics/translate_cmd.go", `guard := applied(‹"lt"›`, `"le"`},
	{"continue-breaks", "semantics/translate_cmd.go", `return throw(‹s.continuing›`, `s.breaking`},
	{"finally-is-dropped", "semantics/translate_cmd.go", `if ‹len(c.Finally) > 0› {`, `false`},
	{"old-is-current", "semantics/translate_expr.go", `t.Kind = ‹Initial›`, `Lookup`},
	{"implication-is-conjunction", "semantics/translate_expr.go", `"implies", branch(x, y, constant(value.Bool(‹true›`, `false`},

	{"assertions-are-not-required", "hoare/internal/core/vcgen/annotation.go", `why.rule, why.term, p.Path, ‹holds›)`, `formula.Or(holds, formula.Bool(why.kind == lang.Assertion))`},
	{"measure-may-stay", "hoare/internal/core/vcgen/annotation.go", `formula.And(‹formula.Lt(after[i], before[i])›`, `formula.Le(after[i], before[i])`},
	{"loop-forgets-nothing", "hoare/internal/core/vcgen/loop.go", `out, _ := g.round(t, ‹head›)`, `p`},
	{"callee-never-throws", "hoare/internal/core/vcgen/routine.go", `throws := ‹g.fresh("throws."+e.Name, formula.BoolSort)›`, `formula.Named("throws", formula.Lt(formula.Abs(g.fresh("n", formula.IntSort)), formula.Zero))`},
	{"join-swaps-states", "hoare/internal/core/vcgen/path.go", `g.joinStates(‹selector›, a.State`, `formula.Not(selector)`},
	{"read-passes-the-end", "hoare/internal/core/vcgen/rules.go", `more := ‹formula.Lt(consumed, formula.Len(inputs))›`, `formula.Le(consumed, formula.Len(inputs))`},
	{"zero-divisor-is-defined", "hoare/internal/core/operator/operator.go", `return ‹formula.Ne(args[1], formula.Zero)›`, `formula.True`},

	{"less-is-at-most", "hoare/internal/core/smtlib/encode.go", `formula.OpLt: ‹"<"›`, `"<="`},
	{"remainder-takes-the-divisor-sign", "hoare/internal/core/smtlib/encode.go", `formula.OpMod: ‹"mod"›`, `"rem"`},
	{"exists-is-forall", "hoare/internal/core/smtlib/encode.go", `word := ‹"exists"›`, `"forall"`},
	{"append-keeps-the-length", "hoare/internal/core/smtlib/theory.go", `fill.Replace(‹arrayAxioms›)`, `strings.Replace(arrayAxioms, "(+ (len.ARR a) 1)", "(len.ARR a)", 1)`},

	{"law-hides-a-ghost-write", "semantics/internal/kernel/theorem.go", `case ‹decl.Ghost› && slices`, `false`},
	{"law-moves-an-old", "semantics/kernel_import.go", `return ‹t.Kind == Initial› ||`, `false`},
	{"bound-variables-are-integers", "hoare/internal/core/termmodel/repeat.go", `fmt.Sprint(r.depth), ‹t.Location.Type›)`, `formula.IntSort`},
	{"footprint-forgets-old", "hoare/internal/core/termmodel/opaque.go", `‹w.entriesOf(t)›...`, `nil`},
	{"callee-is-blamed-for-its-caller", "hoare/decide.go", `‹!run.Violation.CallUnchecked›`, `true`},
	{"runs-ignore-a-ghost-assume", "hoare/internal/search/difference/run.go", `= false, ‹true›, &output`, `false`},
	{"runs-ignore-a-ghost-assume", "interp/cmd.go", `case ‹c.mayAssume(cmd)›:`, `false`},
	{"lemma-never-blocks", "hoare/internal/core/vcgen/product.go", `|| ‹reachesAssume(t, map[*semantics.Term]bool{})› {`, `false`},
}

func TestMutants(t *testing.T) {
	if !*mutate {
		t.Skip("run by make mutants")
	}
	binary := buildWith(t, mutants)
	report := regexp.MustCompile(`fault at seed (\d+): (.{0,90})`)
	soak := func(t *testing.T, mutant string, args ...string) (caught []string, output []byte, err error) {
		command := exec.CommandContext(t.Context(), binary, append([]string{"-test.run=TestSoak", "-most-faulty=1"}, args...)...)
		command.Env = append(os.Environ(), switchVariable+"="+mutant, "TMPDIR="+filepath.Dir(binary))
		output, err = command.CombinedOutput()
		return report.FindStringSubmatch(string(output)), output, err
	}
	for _, m := range slices.CompactFunc(slices.Clone(mutants), func(a, b mutant) bool { return a.name == b.name }) {
		t.Run(m.name, func(t *testing.T) {
			caught, output, _ := soak(t, m.name, "-programs=10000")
			if caught == nil {
				t.Fatalf("not caught:\n%s", output)
			}
			if _, output, err := soak(t, "", "-programs=1", "-first="+caught[1]); err != nil {
				t.Fatalf("seed %s fails without the mutant too:\n%s", caught[1], output)
			}
			t.Log(caught[0])
		})
	}
}
