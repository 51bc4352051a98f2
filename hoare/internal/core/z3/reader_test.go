package z3

import (
	"reflect"
	"strings"
	"testing"
)

func parse(text string) (Sexp, error) { return newReader(strings.NewReader(text + "\n")).read() }

func TestRead(t *testing.T) {
	for text, want := range map[string]string{
		" ; note (\r\n sat":       "sat",
		"((x  (- 3))\n(y true))":  "((x (- 3)) (y true))",
		"(()a(b);c\n)":            "(() a (b))",
		`"say ""hi"" ; (" second`: `say "hi" ; (`,
		`|a "b) c|`:               `a "b) c`,
		`""`:                      "",
	} {
		if got, err := parse(text); err != nil || got.Text() != want {
			t.Errorf("%q: got %q, %v; want %q", text, got.Text(), err, want)
		}
	}
	for _, text := range []string{"", ")", "(a", `"a`, "|a", "; a"} {
		if got, err := parse(text); err == nil {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestIntAndBoolRefuseOtherValues(t *testing.T) {
	for _, text := range []string{"x", "1.5", "()", "(-)", "(- x)", "(- 1 2)", "(/ 1 2)", `"1"`, "(true)"} {
		s, err := parse(text)
		_, isInt := s.Int()
		_, isBool := s.Bool()
		if err != nil || isInt || isBool {
			t.Errorf("%s: int %v, bool %v, error %v", text, isInt, isBool, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"unsat", `(error "a ""b""")`, "((|x y| (- 3)) ; c\n ())", `a"b|"c`, "(()"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := parse(text)
		if err != nil {
			return
		}
		first.Text()
		first.Int()
		printed := first.String()
		if second, err := parse(printed); err != nil || !reflect.DeepEqual(first, second) {
			t.Errorf("%q reads back as %q, %v", printed, second, err)
		}
		if !complete(printed) {
			t.Errorf("%q is taken for incomplete", printed)
		}
	})
}
