package hoare

// This file is the only one that gives an Item or a Report its verdict. It copies
// the core's, so it is trusted as the core is, and the rest of the package is not.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/lang"
)

// publish reports each item of the program that was asked for. The accounts, by
// declaration, say how each was decided. They can take a proof away, and never add one.
func (v *Verifier) publish(program *lang.Program, file *core.File, accounts map[lang.Node]*Item) (*Report, error) {
	if !file.StandsFor(program, v.options.Only) {
		return nil, errors.New("internal fault: another program was verified")
	}
	report := &Report{Source: program.Source, Verdict: Proved}
	for _, verdict := range file.Verdicts(v.options.Total) {
		name, decl := verdict.Of()
		item := cmp.Or(accounts[decl], &Item{})
		item.Name, item.Kind, item.Span = name, kindOf(decl), core.NameSpan(decl)
		item.DependsOn, item.MayNotEnd = verdict.DependsOn(), verdict.MayNotEnd()
		item.Verdict, item.Reason = Proved, ""
		for _, c := range item.Conditions {
			item.Verdict, item.Reason = item.Verdict.And(c.Verdict), cmp.Or(item.Reason, c.Reason)
		}
		switch {
		case item.Verdict == Refuted:
			item.Reason = ""
		case item.Verdict == Unproved || verdict.Proved():
		case len(item.DependsOn) > 0:
			item.Verdict, item.Reason = Unproved, Depends
		default:
			item.Verdict, item.Reason = Unproved, Unknown
		}
		item.Total = item.Verdict == Proved && verdict.Total()
		report.Items, report.Verdict = append(report.Items, item), report.Verdict.And(item.Verdict)
	}
	if len(report.Items) == 0 {
		return nil, fmt.Errorf("%w: %s", ErrNoSuchItem, v.options.Only)
	}
	slices.SortStableFunc(report.Items, func(a, b *Item) int { return a.place() - b.place() })
	return report, nil
}

// And returns the verdict on two claims together.
func (v Verdict) And(other Verdict) Verdict {
	if v == Proved || other == Refuted {
		return other
	}
	return v
}

func (item *Item) place() int {
	if item.Kind == TripleItem {
		return math.MaxInt32
	}
	return item.Span.Start
}

func kindOf(decl lang.Node) ItemKind {
	switch decl := decl.(type) {
	case *lang.Proc:
		return [...]ItemKind{lang.MainProgram: TripleItem, lang.Procedure: ProcItem, lang.Lemma: LemmaItem}[decl.Kind]
	case *lang.Function:
		return FunctionItem
	case *lang.Equiv:
		return EquivItem
	}
	return TheoremItem
}
