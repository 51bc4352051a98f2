package hoare

import "context"

// EquivResult says how an item of its kind was decided.
type EquivResult struct{}

func (f *verification) equivalences(context.Context) (items []*Item, err error) {
	for _, d := range f.theory.Program.Syntax.Equivs {
		if f.asks(d.Name) {
			items = append(items, &Item{Name: d.Name, Kind: EquivItem, Span: d.NameSpan, Verdict: Unproved, Reason: Unknown})
		}
	}
	return items, nil
}
