package hoare

import "context"

// TheoremResult says how an item of its kind was decided.
type TheoremResult struct{}

func (f *verification) theorems(context.Context) (items []*Item, err error) {
	for _, d := range f.theory.Program.Syntax.Theorems {
		if f.asks(d.Name) {
			items = append(items, &Item{Name: d.Name, Kind: TheoremItem, Span: d.NameSpan, Verdict: Unproved, Reason: Unknown})
		}
	}
	return items, nil
}
