package semantics

import (
	"strings"
	"testing"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
)

func TestDualsOfTheSevenLawsAreChecked(t *testing.T) {
	for _, c := range theoremsIn(t, stateLaws).Conjectures {
		t.Run(c.Syntax.Name, func(t *testing.T) {
			d := found(t, c.Syntax.Name, statementOf(c))
			dual, err := d.Dual()
			if err != nil {
				t.Fatal(err)
			}
			want, err := c.Claim.Dual()
			got := dual.Theorem().Equation()
			if err != nil || got.Left.String() != want.Left.String() || got.Right.String() != want.Right.String() || got.Relation != want.Relation {
				t.Errorf("proved %v, want %v (%v)", got, want, err)
			}
			checkRoundTrip(t, "", dual)
			back, err := dual.Dual()
			if err != nil {
				t.Fatal(err)
			}
			if got, want := spelled(back.checked.Claim.Left), spelled(d.checked.Claim.Left); got != want {
				t.Errorf("the dual of the dual is about %s, want %s", got, want)
			}
		})
	}
}

func TestDualOfATerm(t *testing.T) {
	for source, want := range map[string]string{
		"pi1 o <lookup(y) o forget, update(x)>": "[empty ∘ tag(y) | untag(x)] ∘ inl",
		"throw(T)":                              "lookup(T) ∘ forget",
		"tag(T) o lookup(x)":                    "both state and exceptions",
		"update(x) o const(1)":                  "`const(1)` has no dual",
		"[update(x) | update(y)]":               "has no dual",
	} {
		dual, err := theoremsIn(t, twoExceptions+"theorem t: "+source+" === "+source).Conjectures[0].Claim.Left.Dual()
		if err == nil && dual.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("the dual of %s is %v, %v; want %s", source, dual, err, want)
		}
	}
}

func TestDualRulesArePaired(t *testing.T) {
	for _, name := range kernel.RuleNames() {
		dual := dualName(name)
		if u := kernel.RuleNamed(dual); dual != "" && (u.IsZero() || dualName(dual) != name || u.Relation() != dualRelation(kernel.RuleNamed(name).Relation())) {
			t.Errorf("%s and %s are not each other's dual", name, dual)
		}
	}
	if dualRelation(lang.WeakForBoth) != lang.WeakForBoth {
		t.Error("~~ is its own dual")
	}
}
