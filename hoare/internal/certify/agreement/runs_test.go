package agreement

// This file makes a run in the interpreter, and words the same run for Coq.

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/statement"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A store in Coq is a chain of all its updates, and an integer is a list of bits, so runs must be short.
const (
	maxSteps = 2000
	maxText  = 5000
)

// A trial is a program with the runs that Coq is to repeat.
type trial struct {
	name    string
	program *lang.Program
	runs    []run
}

// A run is a term of the type `observation`, and what it must evaluate to.
type run struct{ question, want string }

// interpret counts the runs by how they end, and those that it skips by the reason.
func interpret(t *testing.T, s subject, endings, skips map[string]int) trial {
	p, err := lang.Parse(s.name, []byte(s.source))
	if err != nil {
		skips["refused"] += len(s.starts)
		return trial{}
	}
	computable, result := prepare(p), trial{name: s.name, program: p}
	for _, from := range s.starts {
		r, ending, skip := repeat(t, p, from)
		if !computable {
			skip = "quantifier with no range"
		}
		if skip != "" {
			skips[skip]++
		} else {
			endings[ending]++
			result.runs = append(result.runs, r)
		}
	}
	return result
}

// prepare removes the contracts, which mean nothing to a run in Coq, and the texts of print,
// which may look like integers. It reports whether Coq can evaluate all that remains.
func prepare(p *lang.Program) (computable bool) {
	computable = true
	visit := func(n lang.Node) bool {
		switch n := n.(type) {
		case *lang.Function:
			n.Requires, n.Decreases = nil, nil
		case *lang.Proc:
			n.Requires, n.Ensures, n.Decreases = nil, nil, nil
			for _, clause := range n.Throws {
				clause.Cond = nil
			}
		case *lang.While:
			n.Invariants, n.Decreases = nil, nil
		case *lang.For:
			n.Invariants = nil
		case *lang.Text:
			n.Value = ""
		case *lang.Quantifier:
			computable = computable && n.Lo != nil
		}
		return true
	}
	for _, f := range p.Functions {
		lang.Inspect(f, visit)
	}
	for _, q := range append(slices.Clip(p.Procs), p.Main) {
		lang.Inspect(q, visit)
	}
	return computable
}

// started returns what a run calls in Coq, and the variables that it is given.
func started(p *lang.Program, name string) (routine string, given []*lang.Var, isFunction bool) {
	for _, f := range p.Functions {
		if f.Name == name {
			return name, f.Params, true
		}
	}
	for _, q := range p.Procs {
		if q.Name == name {
			return name, slices.Concat(p.Globals, q.Params), false
		}
	}
	state := slices.DeleteFunc(slices.Clone(p.Main.Vars), func(v *lang.Var) bool { return v.Kind != lang.StateVar })
	return statement.ProcName(p, p.Main), slices.Concat(p.Globals, state), false
}

var (
	integers = regexp.MustCompile(`^\s*(-?\d+(\s+|$))*$`)
	others   = regexp.MustCompile(`\[[^\[\]]*\]|true|false`)
)

func repeat(t *testing.T, p *lang.Program, from start) (_ run, ending, skip string) {
	if !integers.MatchString(from.stdin) {
		return run{}, "", "bad input"
	}
	routine, given, isFunction := started(p, from.proc)
	var output strings.Builder
	options := interp.Options{
		Proc: from.proc, Inputs: map[string]interp.Value{}, Choices: from.choices, Ghosts: true, MaxSteps: maxSteps,
		Stdin: strings.NewReader(from.stdin), Stdout: &output,
	}
	store := fmt.Sprintf("(update inputs %s blank)", list(strings.Fields(from.stdin)))
	for _, v := range given {
		options.Inputs[v.Name] = from.valueOf(v)
		store = fmt.Sprintf("(update %s %s %s)", variable(v), literal(options.Inputs[v.Name]), store)
	}
	if from.rng != nil {
		options.Seed = from.rng.Int64()
	}
	result, err := interp.Run(t.Context(), p, options)
	switch {
	case err != nil:
		return run{}, "", "bad input"
	case result.Outcome == interp.Limit:
		return run{}, "", "limit"
	case len(result.Diagnostics) > 0:
		return run{}, "", result.Diagnostics[0].Code
	}

	question := fmt.Sprintf("the_program %s %d %s", statement.String(routine), maxSteps, store)
	var watched, values []string
	if isFunction {
		v, _ := result.Lookup("result")
		question, values = "observe_function "+question, []string{list(flat(v))}
	} else {
		for _, b := range result.State {
			if b.Var.Kind != lang.ResultVar || result.Outcome == interp.Normal {
				watched, values = append(watched, "watch "+variable(b.Var)), append(values, list(flat(b.Value)))
			}
		}
		watched = append(watched, "watch consumed", "watch outputs")
		values = append(values, fmt.Sprintf("[%d]", result.Consumed), list(printed(output.String())))
		question = fmt.Sprintf("observe_procedure %s %s %s", question, list(flat(result.Choices...)), list(watched))
	}
	want := "Stopped " + statement.String(string(result.Outcome))
	if e := result.Exception; e != nil {
		want = fmt.Sprintf("Threw %s %s %s", statement.String(e.Name), list(flat(e.Values...)), list(values))
	} else if result.Outcome == interp.Normal {
		want = "Ended " + list(values)
	}
	if len(want) > maxText {
		return run{}, "", "limit"
	}
	return run{question, want}, string(result.Outcome), ""
}

func (s start) valueOf(v *lang.Var) interp.Value {
	if given, ok := s.inputs[v.Name]; ok {
		return given
	}
	text := cmp.Or(map[lang.Type]string{{}: "0", {Base: lang.BoolType}: "false"}[v.Type], "[]")
	if s.rng != nil {
		text = progen.Value(s.rng, v.Type)
	}
	value, _ := interp.ParseValue(text)
	return value
}

// printed returns the number of integers in the output that are in no array, and then those.
func printed(output string) []string {
	for others.MatchString(output) {
		output = others.ReplaceAllString(output, "")
	}
	numbers := strings.Fields(output)
	return slices.Insert(numbers, 0, fmt.Sprint(len(numbers)))
}

func variable(v *lang.Var) string {
	scope := "Global"
	if v.Kind == lang.ParamVar || v.Kind == lang.ResultVar {
		scope = "Local"
	}
	return fmt.Sprintf("(Var %s %s %s)", statement.Type(v.Type), scope, statement.String(v.Name))
}

func list(items []string) string { return "[" + strings.Join(items, "; ") + "]" }

func literal(v interp.Value) string { return "(" + strings.ReplaceAll(v.String(), ",", ";") + ")" }

func elements(array interp.Value) (all []interp.Value) {
	for i := range array.Len() {
		all = append(all, array.At(i))
	}
	return all
}

// flat is the function of that name in coq/Execution.v.
func flat(values ...interp.Value) (numbers []string) {
	for _, v := range values {
		switch {
		case v.Kind() == interp.ArrayKind:
			numbers = slices.Concat(numbers, []string{fmt.Sprint(v.Len())}, flat(elements(v)...))
		case v.Kind() == interp.IntKind:
			numbers = append(numbers, v.String())
		case v.Bool():
			numbers = append(numbers, "1")
		default:
			numbers = append(numbers, "0")
		}
	}
	return numbers
}
