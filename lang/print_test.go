package lang_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/impexc/impexc/lang"
	"pgregory.net/rapid"
)

func printed(source string) (lang.Expr, error) {
	program, err := lang.Parse("test.imp", []byte("function f(n) := n + 0 ghost result := "+source))
	if err != nil {
		return nil, err
	}
	return program.Main.Body[0].(*lang.Ghost).Cmd.(*lang.Assign).Values[0], nil
}

// shape writes a tree with each node in brackets, without using the printer.
func shape(n lang.Node) string {
	text := fmt.Sprintf("(%T", n)
	switch n := n.(type) {
	case *lang.Unary:
		text += n.Op.String()
	case *lang.Binary:
		text += n.Op.String()
	case *lang.Compare:
		for _, op := range n.Ops {
			text += " " + op.String()
		}
	case *lang.Congruence:
		text += fmt.Sprint(n.Negated)
	case *lang.Quantifier:
		text += fmt.Sprint(n.Exists, n.Var.Type)
	case *lang.Ref:
		text += n.Var.Name
	}
	lang.Inspect(n, func(part lang.Node) bool {
		if part != n {
			text += shape(part)
		}
		return part == n
	})
	return text + ")"
}

func TestReading(t *testing.T) {
	for source, want := range map[string]string{
		"-2^2":                                         "-(2^2)",
		"a - b - c * d / e":                            "(a - b) - ((c * d) / e)",
		"p ==> q ==> r <==> p || q && !r":              "(p ==> (q ==> r)) <==> (p || (q && (!r)))",
		"!a == b && p":                                 "(!(a == b)) && p",
		"a == if p then 1 else 2 + 3":                  "a == (if p then 1 else (2 + 3))",
		"p && forall i in 0..n, j :: q || r":           "p && (forall i in 0..n :: (forall j :: (q || r)))",
		"a + b == c (mod m) && p":                      "((a + b) == c (mod m)) && p",
		"a = b ∧ c ≡ d ∨ a <> b and ¬p":                "a == b && c == d || a != b && !p",
		`a ≠ b /\ a ≢ b (mod 2) \/ not p or a ≤ b ≥ c`: "a != b && a != b (mod 2) || !p || a <= b >= c",
		"p => q -> p ⇒ q → p <=> q <-> p ⇔ q ↔ p":      "p ==> q ==> p ==> q ==> p <==> q <==> p <==> q <==> p",
		"a × b · c div d mod e − f – g — h":            "a * b * c / d % e - f - g - h",
		"∀ i :: ∃ j: bool[] :: True":                   "forall i :: exists j: bool[] :: true",
		"\u200bx\u200d1\u00a0+\u2003e\u0301\ufeff+y’":  "x1 + é + y'",
		"a /* + b */ + c // + d\v+ e":                  "a + c + e",
	} {
		got, err := printed(source)
		if err != nil {
			t.Fatal(err)
		}
		expected, err := printed(want)
		if err != nil {
			t.Fatal(err)
		}
		if shape(got) != shape(expected) {
			t.Errorf("%s is read as %s, want %s", source, lang.ExprString(got), want)
		}
	}
}

func TestFinalModIsACongruence(t *testing.T) {
	for source, want := range map[string]string{
		"a ≡ b mod m":                          "a == b (mod m)",
		"a ≢ b mod m":                          "a != b (mod m)",
		"a * u ≡ -b + c * d - e mod m":         "a * u == -b + c * d - e (mod m)",
		"a ≡ (b + c) * d mod (m)":              "a == (b + c) * d (mod m)",
		"a ≡ b mod m * n + 1":                  "a == b (mod m * n + 1)",
		"a ≡ b mod m^2":                        "a == b (mod m^2)",
		"!a ≡ b mod m && c ≢ d mod f(n) ==> p": "!a == b (mod m) && c != d (mod f(n)) ==> p",
		"a mod m ≡ b mod m":                    "a % m == b (mod m)",
		"a ≡ b mod m + c mod m":                "a == b % m + c (mod m)",
		"a ≡ b mod m (mod n)":                  "a == b % m (mod n)",
		"a ≡ b + c % m":                        "a == b + c % m",
		"a ≡ (b mod m)":                        "a == b % m",
		"a ≡ f(b mod m) - c - d":               "a == f(b % m) - c - d",
		"a = b mod m || a ≠ b mod m":           "a == b % m || a != b % m",
		"a ≡ (b + 1) ≢ c mod m * n":            "a == b + 1 (mod m * n) && b + 1 != c (mod m * n)",
		"0 <= a ≡ b * c = d mod m":             "0 <= a && a == b * c (mod m) && b * c == d",
		"!a ≡ b ≡ c mod m || p":                "!(a == b (mod m) && b == c (mod m)) || p",
		"a ≡ b + c mod m < n":                  "a == b + c % m < n",
	} {
		got, err := printed(source)
		if err != nil {
			t.Fatal(err)
		}
		if text := lang.ExprString(got); text != want {
			t.Errorf("%s is read as %s, want %s", source, text, want)
		}
	}
}

func TestStrings(t *testing.T) {
	var got []string
	for _, arg := range mustParse(t, `print "a “b” // c", “d”, "\"\\\n\q", "end"`).Main.Body[0].(*lang.Print).Args {
		got = append(got, arg.(*lang.Text).Value)
	}
	if want := "a “b” // c|d|\"\\\n\\q|end"; strings.Join(got, "|") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// In these forms I, B and A stand for an integer, a Boolean and an array.
var forms = map[rune][]string{
	'I': {"x", "7", "-I", "I + I", "I - I", "I * I", "I / I", "I % I", "I^2", "A[I]", "f(I)", "old(I)", "if B then I else I"},
	'B': {"p", "true", "!B", "B && B", "B || B", "B ==> B", "B <==> B", "B == B", "I < I", "I <= I != I", "I == I (mod I)",
		"I != I (mod I)", "if B then B else B", "forall i in I..I :: B", "exists v: bool[] :: B", "forall j :: B"},
	'A': {"a", "[]", "[I, I]", "append(A, I)", "if B then A else A"},
}

func drawExpr(t *rapid.T, kind rune, depth int) string {
	if depth == 0 {
		return forms[kind][0]
	}
	var text strings.Builder
	for _, r := range rapid.SampledFrom(forms[kind]).Draw(t, "form") {
		if forms[r] == nil {
			text.WriteRune(r)
		} else {
			text.WriteString("(" + drawExpr(t, r, depth-1) + ")")
		}
	}
	return text.String()
}

func TestPrintedExpressionsReadBack(t *testing.T) {
	sources := rapid.Custom(func(t *rapid.T) string { return drawExpr(t, 'B', 4) })
	for seed := range 300 {
		e, err := printed(sources.Example(seed))
		if err != nil {
			t.Fatal(err)
		}
		text := lang.ExprString(e)
		if again, err := printed(text); err != nil || shape(again) != shape(e) {
			t.Fatalf("%s is read as another tree (error: %v)", text, err)
		}
		var opens []int
		for i, r := range text {
			if r == '(' {
				opens = append(opens, i)
			} else if r == ')' {
				open := opens[len(opens)-1]
				opens = opens[:len(opens)-1]
				bare := text[:open] + text[open+1:i] + text[i+1:]
				// The parser forgives these, but the grammar does not promise to.
				if text[open+1] == '!' || strings.HasPrefix(text[i:], ") (mod") {
					continue
				}
				if other, err := printed(bare); err == nil && shape(other) == shape(e) {
					t.Fatalf("%s needs no more parentheses than %s", text, bare)
				}
			}
		}
	}
}
