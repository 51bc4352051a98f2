package difference

// This file makes the concrete commands that stand in for cmd parameters.

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/lang"
)

// A command is a tree with its source text.
type command struct {
	body []lang.Cmd
	text string
}

// A family is the commands over some variables and exceptions.
type family struct {
	variables  []*lang.Var // the last is an integer that the file does not mention
	exceptions []*lang.Exception
	constants  []*big.Int
	rng        *rand.Rand
}

var boolType = lang.Type{Base: lang.BoolType}

func integer(n *big.Int) lang.Expr { return &lang.IntLit{Value: n} }
func small(n int) lang.Expr        { return integer(big.NewInt(int64(n))) }
func ref(v *lang.Var) lang.Expr    { return &lang.Ref{Typed: lang.Typed{Of: v.Type}, Var: v} }

func literal(t lang.Type, n int) lang.Expr {
	switch {
	case t.Depth > 0:
		return &lang.ArrayLit{Typed: lang.Typed{Of: t}, Elems: []lang.Expr{literal(t.Elem(), n)}}
	case t == boolType:
		return &lang.BoolLit{Typed: lang.Typed{Of: t}, Value: n%2 == 1}
	}
	return small(n)
}

func single(c lang.Cmd, text string) command { return command{[]lang.Cmd{c}, text} }

func assign(v *lang.Var, e lang.Expr) command {
	return single(&lang.Assign{Targets: []*lang.Target{{Var: v}}, Values: []lang.Expr{e}}, v.Name+" := "+lang.ExprString(e))
}

func printing(e lang.Expr) command {
	return single(&lang.Print{Args: []lang.Expr{e}}, "print "+lang.ExprString(e))
}

func throwing(e *lang.Exception, n int) command {
	c, text := &lang.Throw{Exception: e}, "throw "+e.Name
	var args []string
	for _, t := range e.Payload {
		c.Args = append(c.Args, literal(t, n))
		args = append(args, lang.ExprString(literal(t, n)))
	}
	if len(args) > 0 {
		text += "(" + strings.Join(args, ", ") + ")"
	}
	return single(c, text)
}

// simple returns the commands of one step. They differ with n, so that two
// parameters can be told apart.
func (f *family) simple(n int) []command {
	all := []command{{text: "skip"}}
	for _, v := range f.variables {
		all = append(all, assign(v, literal(v.Type, 0)), assign(v, literal(v.Type, n)))
		if v.Type == (lang.Type{}) {
			all = append(all, assign(v, &lang.Binary{Op: lang.Add, X: ref(v), Y: small(n)}), assign(v, &lang.Binary{Op: lang.Sub, X: ref(v), Y: small(1)}))
		}
	}
	all = append(all, printing(small(n)))
	for _, e := range slices.Backward(f.exceptions) {
		all = append(all, throwing(e, n))
	}
	for _, v := range f.variables {
		all = append(all, printing(ref(v)))
	}
	other := f.variables[len(f.variables)-1]
	return append(all, single(&lang.Read{Target: &lang.Target{Var: other}}, "read "+other.Name))
}

// random returns a sequence of a few steps, some of them conditional.
func (f *family) random(n int) (c command) {
	simple := f.simple(n)[1:]
	var texts []string
	for range 1 + f.rng.IntN(3) {
		step, v := pick(f.rng, simple), pick(f.rng, f.variables)
		if v.Type == (lang.Type{}) && f.rng.IntN(5) == 0 {
			step = assign(v, integer(pick(f.rng, f.constants)))
		}
		if v = pick(f.rng, f.variables); f.rng.IntN(4) == 0 {
			test := &lang.Compare{Typed: lang.Typed{Of: boolType}, Ops: []lang.Op{lang.Eq}, Operands: []lang.Expr{ref(v), literal(v.Type, 1)}}
			if v.Type == (lang.Type{}) {
				test.Ops[0], test.Operands[1] = pick(f.rng, []lang.Op{lang.Eq, lang.Gt}), integer(pick(f.rng, f.constants))
			}
			step = single(&lang.If{Arms: []*lang.Arm{{Cond: test, Body: step.body}}}, "if "+lang.ExprString(test)+" then "+step.text+" end")
		}
		c.body, texts = append(c.body, step.body...), append(texts, step.text)
	}
	c.text = strings.Join(texts, "; ")
	return c
}

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }

// unusedName returns stem, with a number if it needs one to differ from every word of text.
func unusedName(stem, text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return !strings.ContainsRune(stem+"0123456789", r) })
	name := stem
	for n := 2; slices.Contains(words, name); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}

// instantiate copies cmds, with a body in place of each run of a parameter.
func instantiate(cmds []lang.Cmd, bodies map[*lang.Var][]lang.Cmd) (copied []lang.Cmd) {
	for _, cmd := range cmds {
		switch c := cmd.(type) {
		case *lang.RunParam:
			copied = append(copied, bodies[c.Param]...)
			continue
		case *lang.If:
			branch := &lang.If{Span: c.Span, Else: instantiate(c.Else, bodies)}
			for _, arm := range c.Arms {
				branch.Arms = append(branch.Arms, &lang.Arm{Span: arm.Span, Cond: arm.Cond, Body: instantiate(arm.Body, bodies)})
			}
			cmd = branch
		case *lang.While:
			loop := *c
			loop.Body, cmd = instantiate(c.Body, bodies), &loop
		case *lang.For:
			loop := *c
			loop.Body, cmd = instantiate(c.Body, bodies), &loop
		case *lang.Try:
			try := &lang.Try{Span: c.Span, Body: instantiate(c.Body, bodies), Finally: instantiate(c.Finally, bodies)}
			for _, h := range c.Handlers {
				handler := *h
				handler.Body = instantiate(h.Body, bodies)
				try.Handlers = append(try.Handlers, &handler)
			}
			cmd = try
		}
		copied = append(copied, cmd)
	}
	return copied
}
