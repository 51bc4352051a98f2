package report

import (
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// Theorem is the JSON form of a hoare.TheoremResult.
type Theorem struct{}

func newTheorem(*lang.Source, *hoare.Item, bool) *Theorem { return nil }

func theoremStanding(item *hoare.Item) string { return string(item.Reason) }

func (p *Printer) theoremObstacles(program *lang.Program, item *hoare.Item) {
	p.obstacles(program, item)
}

func (p *Printer) theoremDerivation(*hoare.Item, VerifyOptions, string) {}
