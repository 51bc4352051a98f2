package theorems

import (
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/internal/core/z3"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func startPool(t testing.TB) *z3.Pool {
	t.Helper()
	path, err := z3.Find("")
	if err != nil {
		t.Fatal(err)
	}
	pool := z3.NewPool(path, 1)
	t.Cleanup(pool.Close)
	return pool
}

func translate(t testing.TB, source string) *semantics.Program {
	t.Helper()
	syntax, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return semantics.Translate(syntax)
}

func decide(t testing.TB, pool *z3.Pool, p *semantics.Program, c *semantics.Conjecture) Result {
	t.Helper()
	timeout := time.Minute
	if strings.HasPrefix(c.Syntax.Name, "open_") { // it may use up all that it gets
		timeout = 3 * time.Second
	}
	result, err := Decide(t.Context(), pool, p, c, Options{Timeout: timeout})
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
	pool, program := startPool(t), translate(t, string(source))
	if err := program.Err(); err != nil {
		t.Fatal(err)
	}
	for _, c := range program.Conjectures {
		t.Run(c.Syntax.Name, func(t *testing.T) {
			want, _, _ := strings.Cut(c.Syntax.Name, "_")
			if result := decide(t, pool, program, c); result.verdict() != want {
				t.Errorf("it %s: %+v", result.verdict(), result.Countermodel)
			}
		})
	}
}

func TestWeakerEqualities(t *testing.T) {
	pool := startPool(t)
	for claim, want := range map[string][]lang.Relation{
		"lookup(x) o update(x) === id":                    {lang.WeakForState},
		"untag(T) o tag(T) === id":                        {lang.WeakForExceptions},
		"untag(T) o tag(T) o update(x) o const(1) === id": {lang.WeakForBoth},
		"untag(T) o tag(T) o update(x) o const(1) ==~ id": {lang.WeakForBoth},
		"const(1) === const(2)":                           nil,
	} {
		program := translate(t, "theorem t: "+claim)
		result := decide(t, pool, program, program.Conjectures[0])
		if result.Countermodel == nil || !reflect.DeepEqual(result.Weaker, want) {
			t.Errorf("%s %s, and holds with %v; want %v", claim, result.verdict(), result.Weaker, want)
		}
	}
}
