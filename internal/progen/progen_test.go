package progen

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

var programs = flag.Int("programs", 800, "how many programs each test generates")

// A sample is a generated program, with the generator's state for its inputs.
type sample struct {
	*lang.Program
	text string
	seed int
	rng  *rand.Rand
}

func (s sample) String() string { return fmt.Sprintf("seed %d:\n%s", s.seed, s.text) }

// forEach fails the test if a program does not pass the parser and the checker.
func forEach(t *testing.T, config Config, count int, visit func(sample)) {
	t.Helper()
	for seed := range count {
		s := sample{seed: seed, rng: rand.New(rand.NewPCG(uint64(seed), 0))}
		s.text = Program(s.rng, config)
		var err error
		if s.Program, err = lang.Parse("random.imp", []byte(s.text)); err != nil {
			t.Fatalf("%v\n%v", err, s)
		}
		visit(s)
	}
}

func (s sample) run(t *testing.T, trace func(interp.Event)) *interp.Result {
	t.Helper()
	options := interp.Options{
		Check: true, MaxSteps: 20_000, Seed: s.rng.Int64(), Trace: trace,
		Inputs: map[string]interp.Value{}, Stdin: strings.NewReader("3 0 7 2 "[:2*s.rng.IntN(5)]),
	}
	for _, v := range s.Main.Inputs {
		value, err := interp.ParseValue(Value(s.rng, v.Type))
		if err != nil {
			t.Fatal(err)
		}
		options.Inputs[v.Name] = value
	}
	result, err := interp.Run(t.Context(), s.Program, options)
	if err != nil {
		t.Fatalf("%v\n%v", err, s)
	}
	return result
}

// features adds to found the name of each type of node under v, each optional
// field that is set, as Type.Field, and each operator and built-in function.
func features(v reflect.Value, seen map[any]bool, found map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.IsNil() || v.Kind() == reflect.Pointer && seen[v.Interface()] {
			return
		}
		if v.Kind() == reflect.Pointer {
			seen[v.Interface()] = true
		}
		features(v.Elem(), seen, found)
	case reflect.Slice:
		for i := range v.Len() {
			features(v.Index(i), seen, found)
		}
	case reflect.Struct:
		found[v.Type().Name()] = true
		for field, value := range v.Fields() {
			if !field.IsExported() || field.Name == "Source" || field.Name == "Span" {
				continue
			}
			if !value.IsZero() && (value.Kind() != reflect.Slice || value.Len() > 0) {
				found[v.Type().Name()+"."+field.Name] = true
			}
			features(value, seen, found)
		}
	default:
		switch x := v.Interface().(type) {
		case lang.Op, lang.Builtin:
			found[fmt.Sprint(x)] = true
		case lang.ProcKind:
			found["lemma"] = found["lemma"] || x == lang.Lemma
		}
	}
}

func featuresOf(t *testing.T, config Config, count int) map[string]bool {
	t.Helper()
	found := map[string]bool{}
	forEach(t, config, count, func(s sample) {
		features(reflect.ValueOf(s.Program), map[any]bool{}, found)
		for _, p := range s.Procs {
			found["transparent"] = found["transparent"] || p.Transparent() && p.Called
		}
	})
	return found
}

func TestEveryConstructOccurs(t *testing.T) {
	const all = `Skip Break Continue Return Assign Call Call.Targets Target.Indices If If.Else
		While While.Invariants While.Decreases For For.Invariants Throw Throw.Args
		Try Try.Finally Handler Handler.Binds Assert Assume Read Print Ghost
		IntLit BoolLit ArrayLit Text Choice Ref Unary Binary Compare Congruence Congruence.Negated
		Power Conditional Index Apply Old Quantifier Quantifier.Exists Quantifier.Lo
		VarDecl Var.Ghost Function.Requires Function.Decreases Function.Cycle
		Proc.Requires Proc.Ensures Proc.Decreases Proc.Cycle Proc.Results lemma transparent
		ThrowsClause.Binds ThrowsClause.Cond
		! + - * / % && || ==> <==> == != < <= > >=
		abs min max gcd divides len array append inputs consumed outputs`
	found := featuresOf(t, Config{}, *programs)
	for feature := range strings.FieldsSeq(all) {
		if !found[feature] {
			t.Errorf("no program has %s", feature)
		}
	}
}

func TestConfigTurnsConstructsOff(t *testing.T) {
	for absent, config := range map[string]Config{
		"While For":                          {NoLoops: true, Size: 10},
		"Proc.Cycle Function.Cycle":          {NoRecursion: true},
		"Call Program.Procs":                 {NoProcs: true},
		"Apply Function":                     {NoFunctions: true},
		"Choice":                             {NoChoices: true},
		"Read Print inputs consumed outputs": {NoIO: true},

		`Assert Assume Ghost Var.Ghost lemma Old Measure ThrowsClause While.Invariants For.Invariants
		 Proc.Requires Proc.Ensures Function.Requires`: {NoAnnotations: true},
	} {
		found := featuresOf(t, config, *programs/8)
		for feature := range strings.FieldsSeq(absent) {
			if found[feature] {
				t.Errorf("%+v gives %s", config, feature)
			}
		}
	}
}

func TestSameSeedSameProgram(t *testing.T) {
	for seed := range uint64(20) {
		generate := func() string { return Program(rand.New(rand.NewPCG(seed, 0)), Config{}) }
		if first, second := generate(), generate(); first != second {
			t.Fatalf("seed %d gives two programs", seed)
		}
	}
}

func TestRunsReachEveryOutcome(t *testing.T) {
	runs, counts := 0, map[string]int{}
	forEach(t, Config{}, *programs, func(s sample) {
		for range 3 {
			reached := map[string]bool{}
			result := s.run(t, func(e interp.Event) {
				reached[string(e.Kind)] = true
				if e.Kind == interp.CatchEvent {
					reached["catch "+e.Exception().Name] = true
				}
			})
			reached[string(result.Outcome)] = true
			if result.Violation != nil {
				reached["violated "+string(result.Violation.Kind)] = true
			}
			runs++
			for what := range reached {
				counts[what]++
			}
		}
	})
	t.Log(runs, "runs:", counts)
	for what, leastPercent := range map[string]int{
		"normal": 25, "exception": 10, "violation": 5, "blocked": 0,
		"catch": 10, "finally": 10, "round": 15, "call": 10, "jump": 3,
		"catch DivByZero": 0, "catch IndexOutOfRange": 0, "catch EndOfInput": 0, "catch Pair": 0,
	} {
		if counts[what]*100 <= leastPercent*runs {
			t.Errorf("%d of %d runs reach %s, want over %d%%", counts[what], runs, what, leastPercent)
		}
	}
	if counts["limit"]*100 > runs {
		t.Errorf("%d of %d runs do not end quickly", counts["limit"], runs)
	}
}

// The generator's facts and the interpreter's checks are independent accounts
// of the language, so this tests both.
func TestWithoutMistakesEveryAnnotationHolds(t *testing.T) {
	forEach(t, Config{NoMistakes: true}, *programs, func(s sample) {
		for range 3 {
			result := s.run(t, nil)
			if result.Outcome == interp.Violated && !result.Violation.AtStart && !result.Unconfirmed {
				t.Fatalf("%s at %v\n%v", result.Message, result.Span, s)
			}
		}
	})
}

func TestTextsAndTwinsAreWellFormed(t *testing.T) {
	found := map[string]bool{}
	for seed := range uint64(*programs) {
		rng, config := rand.New(rand.NewPCG(seed, 0)), Config{Unranged: true, Small: true}
		triple, claims := Triple(rng, config), Claims(rng, config)
		for _, text := range []string{triple.Text, triple.Twin, claims.Text, claims.Twin, Equation(rng)} {
			program, err := lang.Parse("random.imp", []byte(text))
			if err == nil {
				err = semantics.Translate(program).Err()
			}
			if err != nil {
				t.Fatalf("%v\nseed %d:\n%s", err, seed, text)
			}
			if text == claims.Text {
				features(reflect.ValueOf(program), map[any]bool{}, found)
			}
		}
		if twins := triple.Twin + claims.Twin; strings.Contains(twins, "exists h") || strings.Contains(twins, "forall h") {
			t.Fatalf("seed %d: a twin has a quantifier with no range:\n%s", seed, twins)
		}
	}
	for feature := range strings.FieldsSeq(`Equiv.Params Equiv.Requires Equiv.Observe RunParam
		Theorem.Binders Theorem.Givens Theorem.Proof Ghost Old Assume Quantifier.Exists lemma`) {
		if !found[feature] {
			t.Errorf("no claim has %s", feature)
		}
	}
}
