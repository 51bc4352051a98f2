package soak

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var mutate = flag.Bool("mutants", false, "plant faults, and see that the soak catches each")

// A mutant puts a wrong expression in place of a right one. The place is the one
// where file has the text at, in which ‹ and › enclose the right expression. Neighbours
// with one name are one fault in several places.
type mutant struct{ name, file, at, wrong string }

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

// All mutants are in one binary, and this picks one when it starts.
const switchSource = `package %s

import "os"

var plantedFault = os.Getenv("IMPEXC_MUTANT")

func planted[T any](name string, wrong, right T) T {
	if name == plantedFault {
		return wrong
	}
	return right
}
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// mutatedSources returns the texts that stand in for files, by path.
func mutatedSources(t *testing.T) map[string]string {
	texts := map[string]string{}
	for _, m := range mutants {
		path, err := filepath.Abs(filepath.Join("..", "..", "..", m.file))
		must(t, err)
		if texts[path] == "" {
			text, err := os.ReadFile(path)
			must(t, err)
			folder := filepath.Dir(path)
			texts[path], texts[filepath.Join(folder, "planted.go")] = string(text), fmt.Sprintf(switchSource, filepath.Base(folder))
		}
		place := strings.NewReplacer("‹", "", "›", "").Replace(m.at)
		if n := strings.Count(texts[path], place); n != 1 {
			t.Fatalf("%s: %s has %q %d times; update the mutant", m.name, m.file, place, n)
		}
		switched := strings.NewReplacer("‹", fmt.Sprintf("planted(%q, %s, ", m.name, m.wrong), "›", ")").Replace(m.at)
		texts[path] = strings.Replace(texts[path], place, switched, 1)
	}
	return texts
}

func TestMutants(t *testing.T) {
	if !*mutate {
		t.Skip("run by make mutants")
	}
	folder, replace := t.TempDir(), map[string]string{}
	for path, text := range mutatedSources(t) {
		replace[path] = filepath.Join(folder, fmt.Sprintf("%d.go", len(replace)))
		must(t, os.WriteFile(replace[path], []byte(text), 0o600))
	}
	overlay, binary := filepath.Join(folder, "overlay.json"), filepath.Join(folder, "soak.test")
	text, err := json.Marshal(map[string]any{"Replace": replace})
	must(t, err)
	must(t, os.WriteFile(overlay, text, 0o600))
	if output, err := exec.CommandContext(t.Context(), "go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", binary, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}

	report := regexp.MustCompile(`fault at seed (\d+): (.{0,90})`)
	soak := func(t *testing.T, mutant string, args ...string) (caught []string, output []byte, err error) {
		command := exec.CommandContext(t.Context(), binary, append([]string{"-test.run=TestSoak", "-most-faulty=1"}, args...)...)
		command.Env = append(os.Environ(), "IMPEXC_MUTANT="+mutant, "TMPDIR="+folder)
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
