package report

import (
	"fmt"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Theorem is the JSON form of a hoare.TheoremResult.
type Theorem struct {
	Relation     string              `json:"relation"`
	Method       hoare.TheoremMethod `json:"method,omitempty"`
	RestsOn      []string            `json:"restsOn,omitempty"`
	Derivation   string              `json:"derivation,omitempty"`
	LaTeX        string              `json:"latex,omitempty"`
	Rejected     string              `json:"rejected,omitempty"`
	Countermodel *Countermodel       `json:"countermodel,omitempty"`
	Weaker       []string            `json:"weaker,omitempty"`
}

// A Countermodel is an instance of a theorem whose sides differ.
type Countermodel struct {
	Types   map[string]string   `json:"types"`
	Binders map[string][]string `json:"binders"`
	Stdin   []interp.Value      `json:"stdin,omitempty"`
	From    TermPoint           `json:"from"`
	Left    TermPoint           `json:"left"`
	Right   TermPoint           `json:"right"`
}

// A TermPoint is what a term is given, or what it gives.
type TermPoint struct {
	Value    string `json:"value"`
	State    Values `json:"state"`
	Output   string `json:"output,omitempty"`
	Consumed int    `json:"consumed,omitempty"`
}

func theoremTerm(c *semantics.Conjecture) Term {
	left, right := c.Claim.Left, c.Claim.Right
	return Term{
		Name: c.Syntax.Name, Kind: hoare.TheoremItem, Type: left.From.String() + " -> " + left.To.String(),
		Decoration: c.Claim.Decoration(), Term: fmt.Sprint(left, " ", c.Claim.Relation, " ", right),
	}
}

func newTheorem(_ *lang.Source, item *hoare.Item, explain bool) *Theorem {
	t := item.Theorem
	if t == nil {
		return nil
	}
	out := &Theorem{Relation: t.Relation.String(), Method: t.Method, Weaker: relationNames(t.Weaker)}
	if t.Derivation != nil {
		out.RestsOn = t.Derivation.RestsOn()
	}
	if explain {
		out.Derivation, out.LaTeX = derivationText(t.Derivation, semantics.ASCII), derivationText(t.Derivation, semantics.LaTeX)
	}
	if t.Rejected != nil {
		out.Rejected = t.Rejected.Message
	}
	if c := t.Countermodel; c != nil {
		point := func(p hoare.TermPoint) TermPoint { return TermPoint{p.Value, p.State, p.Output, p.Consumed} }
		out.Countermodel = &Countermodel{c.Types, map[string][]string{}, c.Input, point(c.Start), point(c.Left), point(c.Right)}
		for _, b := range c.Binders {
			out.Countermodel.Binders[b.Name] = b.Rules
		}
	}
	return out
}
