package core

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/lang"
)

func parse(t *testing.T, text string) *lang.Program {
	t.Helper()
	program, err := lang.Parse("test.imp", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return program
}

func openText(t *testing.T, text string) *File {
	t.Helper()
	file, err := Open(parse(t, text), "")
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// copyFor parses a text as a copy of the file's program.
func copyFor(t *testing.T, file *File, text string) *lang.Program {
	t.Helper()
	copied := parse(t, text)
	copied.Source = file.written.Source
	return copied
}

const annotatable = `
function down(n) := if n > 0 then down(n - 1) else 0
function up(n) := down(n) + 1
proc count(n) ensures true do if n > 0 then count(n - 1) end end
proc plain(n) do skip end
{ n >= 0 }
i := 0; ghost seen := 0; plain(n);
while i < n invariant i >= 0 do i := i + 1 end;
while i > 0 decreases i do i := i - 1 end
{ i == 0 }
`

func TestAnnotated(t *testing.T) {
	const lent = "function halves(n): bool decreases n := n <= 1 || halves(n / 2)"
	loop := func(p *lang.Program, i int) *lang.While { return p.Main.Body[3+i].(*lang.While) }
	variable := func(p *lang.Program, name string) *lang.Var {
		return p.Main.Vars[slices.IndexFunc(p.Main.Vars, func(v *lang.Var) bool { return v.Name == name })]
	}
	ref := func(v *lang.Var) lang.Expr { return &lang.Ref{Var: v} }
	measure := func(e lang.Expr) *lang.Measure { return &lang.Measure{Parts: []lang.Expr{e}} }
	insert := func(p *lang.Program, cmd lang.Cmd) { p.Main.Body = slices.Insert(p.Main.Body, 3, cmd) }
	assign := func(v *lang.Var, e lang.Expr) lang.Cmd {
		return &lang.Assign{Targets: []*lang.Target{{Var: v}}, Values: []lang.Expr{e}}
	}
	newGhost := func(p *lang.Program) *lang.Var {
		p.Main.Vars = append(p.Main.Vars, &lang.Var{Name: "saved", Kind: lang.StateVar, Ghost: true, Slot: len(p.Main.Vars)})
		return variable(p, "saved")
	}
	type edit = func(*lang.Program)
	allowed := map[string]edit{
		"nothing":              func(*lang.Program) {},
		"an invariant":         func(p *lang.Program) { loop(p, 0).Invariants = append(loop(p, 0).Invariants, loop(p, 0).Cond) },
		"a loop's measure":     func(p *lang.Program) { loop(p, 0).Decreases = measure(ref(variable(p, "i"))) },
		"a function's measure": func(p *lang.Program) { p.Functions[0].Decreases = measure(ref(p.Functions[0].Params[0])) },
		"a cycle's measure":    func(p *lang.Program) { p.Procs[0].Decreases = measure(ref(p.Procs[0].Params[0])) },
		"a snapshot":           func(p *lang.Program) { insert(p, &lang.Ghost{Cmd: assign(newGhost(p), ref(variable(p, "i")))}) },
	}
	refused := map[string]edit{
		"a dropped command":       func(p *lang.Program) { p.Main.Body = p.Main.Body[1:] },
		"a dropped last command":  func(p *lang.Program) { p.Main.Body = p.Main.Body[:4] },
		"swapped commands":        func(p *lang.Program) { p.Main.Body[0], p.Main.Body[1] = p.Main.Body[1], p.Main.Body[0] },
		"a dropped postcondition": func(p *lang.Program) { p.Main.Ensures = nil },
		"a further precondition":  func(p *lang.Program) { p.Main.Requires = append(p.Main.Requires, loop(p, 0).Cond) },
		"a dropped invariant":     func(p *lang.Program) { loop(p, 0).Invariants = nil },
		"a replaced invariant":    func(p *lang.Program) { loop(p, 0).Invariants[0] = loop(p, 0).Cond },
		"a dropped measure":       func(p *lang.Program) { loop(p, 1).Decreases = nil },
		"a replaced measure":      func(p *lang.Program) { loop(p, 1).Decreases = measure(ref(variable(p, "n"))) },
		"a dropped declaration":   func(p *lang.Program) { p.Decls = p.Decls[1:] },
		"a forgotten cycle":       func(p *lang.Program) { p.Functions[0].Cycle = 0 },
		"a contract by a measure": func(p *lang.Program) { p.Procs[1].Decreases = measure(ref(p.Procs[1].Params[0])) },
		"an assumption":           func(p *lang.Program) { insert(p, &lang.Ghost{Cmd: &lang.Assume{Cond: loop(p, 0).Cond}}) },
		"an assignment in code":   func(p *lang.Program) { insert(p, assign(newGhost(p), ref(variable(p, "i")))) },
		"a write to a variable":   func(p *lang.Program) { insert(p, &lang.Ghost{Cmd: assign(variable(p, "i"), ref(variable(p, "n")))}) },
		"a write to a written ghost": func(p *lang.Program) {
			insert(p, &lang.Ghost{Cmd: assign(variable(p, "seen"), ref(variable(p, "n")))})
		},
		"a twin of a variable": func(p *lang.Program) {
			p.Main.Body[0].(*lang.Assign).Targets[0].Var = new(*variable(p, "i"))
		},
		"a measure that closes a cycle": func(p *lang.Program) {
			p.Functions[0].Decreases = measure(&lang.Apply{Function: p.Functions[1], Args: []lang.Expr{ref(p.Functions[0].Params[0])}})
		},
		"a new function that hides its cycle":   func(p *lang.Program) { p.Functions[2].Cycle = 0 },
		"a new function in a written cycle":     func(p *lang.Program) { p.Functions[2].Cycle = p.Functions[0].Cycle },
		"a new function that applies a written": func(p *lang.Program) { p.Functions[2].Body = p.Functions[1].Body },
	}
	file := openText(t, annotatable)
	annotated := func(change edit) (*File, error) {
		copied := copyFor(t, file, annotatable+lent)
		change(copied)
		return file.Annotated(copied)
	}
	for name, change := range allowed {
		got, err := annotated(change)
		if err != nil || !got.StandsFor(file.written, "") || len(got.Verdicts(false)) != len(file.Verdicts(false)) {
			t.Errorf("%s is refused, or changes the items: %v", name, err)
		}
	}
	for name, change := range refused {
		if _, err := annotated(change); !errors.Is(err, ErrAltered) {
			t.Errorf("%s is accepted: %v", name, err)
		}
	}
	if _, err := file.Annotated(file.written); !errors.Is(err, ErrAltered) {
		t.Errorf("the program is accepted as its own copy: %v", err)
	}
}

// The changes keep every span, so that only the tree can give them away.
func TestAnyChangedTokenIsNoticed(t *testing.T) {
	rng, token := rand.New(rand.NewPCG(1, 2)), regexp.MustCompile(`\b\d\b| [-+<>] `)
	others := map[string]string{" + ": " - ", " - ": " + ", " < ": " > ", " > ": " < ", "1": "2"}
	changes := 0
	for i := range 300 {
		text := progen.Triple(rng, progen.Config{Size: 3}).Text
		if i%3 == 0 {
			text = progen.Claims(rng, progen.Config{Size: 2, Small: true}).Text
		}
		file := &File{written: parse(t, text)}
		if !onlyAnnotates(file.written, copyFor(t, file, text)) {
			t.Fatalf("a true copy is refused:\n%s", text)
		}
		places := token.FindAllStringIndex(text, -1)
		for range min(len(places), 5) {
			at := places[rng.IntN(len(places))]
			changed := text[:at[0]] + cmp.Or(others[text[at[0]:at[1]]], "1") + text[at[1]:]
			copied, err := lang.Parse("test.imp", []byte(changed))
			if err != nil {
				continue
			}
			changes++
			if copied.Source = file.written.Source; onlyAnnotates(file.written, copied) {
				t.Fatalf("the change at byte %d is accepted:\n%s", at[0], changed)
			}
		}
	}
	if changes < 500 {
		t.Errorf("only %d changes parse", changes)
	}
}
