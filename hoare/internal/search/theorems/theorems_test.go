package theorems

import (
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/solvertest"
	"github.com/impexc/impexc/lang"
)

func theoremsOf(t testing.TB, source string) []*core.Theorem {
	t.Helper()
	syntax, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	file, err := core.Open(syntax, "")
	if err != nil {
		t.Fatal(err)
	}
	return file.Theorems()
}

func decide(t testing.TB, solver *evidence.Solver, theorem *core.Theorem) Result {
	t.Helper()
	timeout := time.Minute
	if strings.HasPrefix(theorem.Conjecture().Syntax.Name, "open_") { // it may use up all that it gets
		timeout = 3 * time.Second
	}
	result, err := Decide(t.Context(), solver, theorem, Options{Timeout: timeout})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func (r Result) verdict() string {
	switch {
	case r.Holds:
		return "holds"
	case r.Countermodel != nil:
		return "fails"
	}
	return "open"
}

func TestEquations(t *testing.T) {
	source, err := os.ReadFile("testdata/equations.imp")
	if err != nil {
		t.Fatal(err)
	}
	solver := solvertest.Start(t)
	for _, theorem := range theoremsOf(t, string(source)) {
		c := theorem.Conjecture()
		t.Run(c.Syntax.Name, func(t *testing.T) {
			want, _, _ := strings.Cut(c.Syntax.Name, "_")
			if result := decide(t, solver, theorem); result.verdict() != want {
				t.Errorf("it %s: %+v", result.verdict(), result.Countermodel)
			}
		})
	}
}

func TestWeakerEqualities(t *testing.T) {
	solver := solvertest.Start(t)
	for claim, want := range map[string][]lang.Relation{
		"lookup(x) o update(x) === id":                    {lang.WeakForState},
		"untag(T) o tag(T) === id":                        {lang.WeakForExceptions},
		"untag(T) o tag(T) o update(x) o const(1) === id": {lang.WeakForBoth},
		"untag(T) o tag(T) o update(x) o const(1) ==~ id": {lang.WeakForBoth},
		"const(1) === const(2)":                           nil,
	} {
		result := decide(t, solver, theoremsOf(t, "theorem t: "+claim)[0])
		if result.Countermodel == nil || !reflect.DeepEqual(result.Weaker, want) {
			t.Errorf("%s %s, and holds with %v; want %v", claim, result.verdict(), result.Weaker, want)
		}
	}
}
