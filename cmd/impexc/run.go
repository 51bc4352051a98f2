package main

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

type runCommand struct {
	*session
	options    interp.Options
	trace      bool
	choices    string
	inputsFile string
}

func newRunCommand(s *session) *cobra.Command {
	c := &runCommand{session: s}
	command := &cobra.Command{
		Use:   "run FILE [name=value...]",
		Short: "Run a program and show its final state",
		Long: `Run a program and show its final state.

Values are written as in the language: n=-3, ok=true, 'A=[[1,2],[3,4]]'.
The exit status is 0 for a normal end, 1 for an uncaught exception or a false
annotation, 2 for an error, and 3 for a limit or a false assumption.`,
		Example: `  impexc run examples/rank2.imp a=2 b=1 c=1 d=2 m=35
  echo 'y := x * x' | impexc run - x=12 --trace`,
		Args:              needsFile(true),
		ValidArgsFunction: completeFile,
		Run:               s.action(c.run),
	}
	flags := command.Flags()
	flags.BoolVar(&c.options.Check, "check", false, "check every annotation, and run ghost code")
	flags.BoolVar(&c.trace, "trace", false, "show each step on standard error")
	flags.StringVar(&c.options.Proc, "proc", "", "run the procedure, lemma or function `NAME`, not the main program")
	flags.Int64Var(&c.options.MaxSteps, "max-steps", 0, "stop after `N` steps (default no limit)")
	flags.StringVar(&c.choices, "choices", "", "the values of * in order, as a `LIST` such as 1,0,5")
	flags.Int64Var(&c.options.Seed, "seed", 0, "draw further values of * from the seed `N`")
	flags.StringVar(&c.inputsFile, "inputs", "", "take inputs from the JSON object in `FILE`")
	cobra.CheckErr(command.MarkFlagFilename("inputs", "json"))
	return command
}

func (c *runCommand) run(args []string) error {
	if err := c.readOptions(args[0], args[1:]); err != nil {
		return err
	}
	program, err := c.load(args[0])
	if err != nil {
		return err
	}
	run := c.runForPeople
	if c.json {
		run = c.runForJSON
	}
	return run(program)
}

func (c *runCommand) readOptions(path string, args []string) (err error) {
	switch {
	case c.options.MaxSteps < 0:
		return report.Usagef("--max-steps cannot be negative")
	case path == stdinArg && c.inputsFile == stdinArg:
		return report.Usagef("standard input can hold the program or the inputs, but not both")
	}
	if c.options.Choices, err = parseChoices(c.choices); err != nil {
		return err
	}
	c.options.Stdin = c.stdin
	c.options.Inputs, err = c.inputs(c.inputsFile, args)
	return err
}

func (c *runCommand) runForPeople(program *lang.Program) error {
	output := &programOutput{toTerminal: isTerminal(os.Stdout)}
	c.options.Stdout = output
	if c.trace {
		c.options.Trace = func(e interp.Event) {
			c.err.Event(report.NewEvent(program.Source, e))
			c.flush()
		}
	}
	result, err := c.interpret(program)
	if err == nil {
		c.out.State(result, output.used)
	}
	return err
}

// What --json holds in memory until the run ends.
const (
	maxJSONOutput = 256 << 20
	maxJSONEvents = 1_000_000
)

func (c *runCommand) runForJSON(program *lang.Program) error {
	var output heldOutput
	var trace []report.Event
	c.options.Stdout = &output
	if c.trace {
		c.options.Trace = func(e interp.Event) {
			if len(trace) < maxJSONEvents {
				trace = append(trace, report.NewEvent(program.Source, e))
			}
		}
	}
	result, err := c.interpret(program)
	if len(trace) == maxJSONEvents {
		c.tell(report.Diagnostic{
			Severity: lang.SeverityWarning, Code: "limit", Path: program.Source.Path, Message: "the trace stops after a million events",
		})
	}
	c.body = report.NewRun(program.Source, result, output.text.String(), trace)
	return err
}

// interpret runs the program, and reports how it ended unless that was normally.
func (c *runCommand) interpret(program *lang.Program) (*interp.Result, error) {
	result, err := interp.Run(c.ctx, program, c.options)
	if err != nil { // a wrong input or a failing stream, never a fault of the interpreter
		return nil, &report.Error{Status: report.BadInput, Code: "bad-input", Path: program.Source.Path, Err: err}
	}
	c.warn(result.Diagnostics)
	if result.Outcome != interp.Normal {
		c.tell(report.Ending(program.Source, result))
	}
	c.conclude(report.StatusOf(result.Outcome))
	return result, nil
}

// programOutput is standard output for print. The interpreter buffers it, and
// hands over whole lines.
type programOutput struct{ toTerminal, used bool }

func (o *programOutput) Write(lines []byte) (int, error) {
	o.used = true
	if !o.toTerminal {
		return os.Stdout.Write(lines)
	}
	_, err := io.WriteString(os.Stdout, report.Printable(string(lines)))
	return len(lines), err
}

// heldOutput keeps what print writes, up to a limit.
type heldOutput struct{ text strings.Builder }

func (o *heldOutput) Write(lines []byte) (int, error) {
	if o.text.Len()+len(lines) > maxJSONOutput {
		return 0, errors.New("it is too long to hold for --json")
	}
	return o.text.Write(lines)
}
