package report

import (
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// Equiv is the JSON form of a hoare.EquivResult.
type Equiv struct{}

func newEquiv(*lang.Source, *hoare.Item) *Equiv { return nil }

func equivStanding(item *hoare.Item) string { return string(item.Reason) }

func (p *Printer) equivObstacles(program *lang.Program, item *hoare.Item) { p.obstacles(program, item) }
