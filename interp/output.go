package interp

import (
	"fmt"
	"strings"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

const outputBuffer = 32 << 10

// streams is the part of a run that reads and prints.
type streams struct {
	stdin   *scanner
	inputs  Value // the integers scanned; kept only if the program asks for them
	outputs Value // likewise those printed
	pending []byte
}

// orEmpty makes an array of a history that has not been used yet.
func orEmpty(history *Value) *Value {
	if history.Kind() != ArrayKind {
		*history = value.Zero(lang.Type{Depth: 1})
	}
	return history
}

func (c compiler) print(cmd *lang.Print) exec {
	args := make([]*operand, len(cmd.Args)) // nil for a text
	for i, arg := range cmd.Args {
		if _, isText := arg.(*lang.Text); !isText {
			args[i] = c.borrow(arg)
		}
	}
	first, raise := c.routine.borrowScratch(len(args)), c.raiser()
	event := c.site(PrintEvent, cmd, func(r *run) string {
		words := []string{"print"}
		for i, arg := range cmd.Args {
			if args[i] == nil {
				words = append(words, r.code.excerpt(arg))
			} else {
				words = append(words, value.Abridge(r.frame[first+i]))
			}
		}
		return strings.Join(words, " ")
	})
	return func(r *run) signal {
		r.tick(&cmd.Span)
		values := r.frame[first:][:len(args)]
		for i, arg := range args {
			if values[i] = value.Bool(false); arg != nil {
				values[i] = arg.get(r)
			}
		}
		if r.failed {
			return raise(r)
		}
		r.account(cmd.Span, values)
		r.emit(event)
		r.write(cmd.Args, values)
		return next
	}
}

// account counts the work of printing values, and records the integers.
func (r *run) account(at lang.Span, values []Value) {
	room := maxText
	for _, v := range values {
		size := value.TextSize(v, room)
		if room -= size; room < 0 {
			r.limit(at, fmt.Sprintf("a line of output would be longer than %d MB", maxText>>20))
		}
		r.spend(at, int64(size))
		if v.Kind() != IntKind {
			continue
		}
		length := int64(value.BitLen(v) / 64)
		r.spend(at, length*length)
		if r.code.keepsOutputs {
			r.Push(orEmpty(&r.outputs), v)
		}
	}
}

func (r *run) write(args []lang.Expr, values []Value) {
	if r.opts.Stdout == nil {
		return
	}
	for i, arg := range args {
		if i > 0 {
			r.pending = append(r.pending, ' ')
		}
		if text, isText := arg.(*lang.Text); isText {
			r.pending = append(r.pending, text.Value...)
		} else {
			r.pending = value.AppendText(r.pending, values[i])
		}
	}
	r.pending = append(r.pending, '\n')
	if len(r.pending) > outputBuffer || r.code.trace {
		r.mustFlush()
	}
}

func (r *run) flush() error {
	if len(r.pending) == 0 {
		return nil
	}
	_, err := r.opts.Stdout.Write(r.pending)
	r.pending = r.pending[:0]
	if err != nil {
		return fmt.Errorf("writing the output: %w", err)
	}
	return nil
}

func (r *run) mustFlush() {
	if err := r.flush(); err != nil {
		panic(&stop{err: err})
	}
}
