package report

import (
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// Equiv is the JSON form of a hoare.EquivResult.
type Equiv struct {
	Difference *Difference `json:"difference,omitempty"`
	Open       string      `json:"open,omitempty"`
}

// A Difference is a start from which the sides of an equiv end differently.
type Difference struct {
	Inputs    Values            `json:"inputs"`
	Stdin     string            `json:"stdin"`
	Commands  map[string]string `json:"commands"`
	Left      SideEnding        `json:"left"`
	Right     SideEnding        `json:"right"`
	Differs   []string          `json:"differs"`   // some of exception, state, consumed and output
	Variables []string          `json:"variables"` // those that differ
}

// A SideEnding is how one side of an equiv ended.
type SideEnding struct {
	Outcome   interp.Outcome `json:"outcome"`
	Exception *Exception     `json:"exception,omitempty"`
	State     Values         `json:"state"`
	Consumed  int            `json:"consumed"`
	Output    string         `json:"output"`
}

func newEquiv(_ *lang.Source, item *hoare.Item) *Equiv {
	if item.Equiv == nil {
		return nil
	}
	d := item.Equiv.Difference
	if d == nil {
		return &Equiv{Open: item.Equiv.Open}
	}
	out := &Difference{
		Inputs: d.Inputs, Stdin: d.Stdin, Commands: map[string]string{},
		Left: newSideEnding(d.Left), Right: newSideEnding(d.Right), Variables: append([]string{}, d.Variables...),
	}
	for _, c := range d.Commands {
		out.Commands[c.Name] = c.Text
	}
	for i, differs := range []bool{d.Exception, len(d.Variables) > 0, d.Consumed, d.Output} {
		if differs {
			out.Differs = append(out.Differs, [...]string{"exception", "state", "consumed", "output"}[i])
		}
	}
	return &Equiv{Difference: out}
}

func newSideEnding(e hoare.Ending) SideEnding {
	out := SideEnding{Outcome: interp.Normal, State: e.State, Consumed: e.Consumed, Output: e.Output}
	if e.Exception != nil {
		out.Outcome, out.Exception = interp.Uncaught, &Exception{e.Exception.Name, append([]interp.Value{}, e.Exception.Values...)}
	}
	return out
}
