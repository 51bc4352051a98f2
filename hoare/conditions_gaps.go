package hoare

// This file warns of the annotations that listed proofs lack.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/lang"
)

// A gap is a missing annotation.
type gap struct {
	at      lang.Span
	warning string // a format that takes why it is missing
}

const (
	needsMeasure       = " needs a decreases clause, and %s; the condition that it ends is not listed"
	noLoopMeasure      = "this loop" + needsMeasure
	noRecursionMeasure = "this recursion" + needsMeasure
	noInvariant        = "this loop has no invariant, and %s; a listed condition may be false though verify proves the program"
)

func (g gap) isInvariant() bool { return g.warning == noInvariant }

// gapsIn returns the gaps that bear on some claim, in the order of the file.
// With total, every loop and recursion needs a measure.
func gapsIn(proofs []annotatedProof, total bool) (gaps []gap) {
	seen := map[gap]bool{} // a transparent procedure recurs at each call
	add := func(g gap) {
		if !seen[g] {
			gaps, seen[g] = append(gaps, g), true
		}
	}
	for _, p := range proofs {
		claims := len(p.Conditions) > 0
		for _, u := range p.Unmeasured {
			if !u.Required && !total {
				continue
			}
			if claims = true; u.Term.Loop != nil {
				add(gap{u.Term.Span, noLoopMeasure})
			} else {
				add(gap{u.Term.Span, noRecursionMeasure})
			}
		}
		for _, cut := range p.Cuts {
			if loop := cut.Term.Loop; claims && loop != nil && len(loop.Invariants) == 0 {
				add(gap{cut.Term.Span, noInvariant})
			}
		}
	}
	slices.SortStableFunc(gaps, func(a, b gap) int { return cmp.Compare(a.at.Start, b.at.Start) })
	return gaps
}

func warnOfGaps(source *lang.Source, gaps []gap, why string) (warnings []lang.Diagnostic) {
	for _, g := range gaps {
		warnings = append(warnings, lang.Diagnostic{
			Severity: lang.SeverityWarning, Code: "not-inferred", Source: source, Span: g.at, Message: fmt.Sprintf(g.warning, why),
		})
	}
	return warnings
}

func whyNotInferred(err error) string {
	switch {
	case errors.Is(err, ErrNoZ3):
		return "none can be inferred without Z3"
	case errors.Is(err, z3.ErrFailed):
		return "none was inferred, as Z3 failed"
	}
	return fmt.Sprintf("none was inferred (%v)", err)
}
