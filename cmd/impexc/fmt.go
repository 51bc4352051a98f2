package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/impexc/impexc/cmd/impexc/internal/progfile"
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/lang"
)

type fmtCommand struct {
	*session
	write, list bool
}

// formatting is the JSON body of fmt.
type formatting struct {
	Verdict string          `json:"verdict,omitempty"`
	Files   []formattedFile `json:"files"`
}

type formattedFile struct {
	Path    string  `json:"path"`
	Changed bool    `json:"changed"`
	Source  *string `json:"source,omitempty"`
}

func newFmtCommand(s *session) *cobra.Command {
	c := &fmtCommand{session: s}
	command := &cobra.Command{
		Use:   "fmt PATH...",
		Short: "Lay programs out in the standard way",
		Long: `Print programs in the standard layout. Only white space changes: comments, symbols
and spellings stay. A folder stands for all the .imp files under it.

A file with errors is left as it is, and makes the exit status 2.`,
		Example: `  echo 'while n>0 invariant n>=0 do n:=n-1 end' | impexc fmt -
  impexc fmt -l examples`,
		Args:              needsFile(true),
		ValidArgsFunction: completePaths,
		Run:               s.action(c.run),
	}
	command.Flags().BoolVarP(&c.write, "write", "w", false, "replace the files instead of printing them")
	command.Flags().BoolVarP(&c.list, "list", "l", false, "name the files whose layout differs instead of printing them")
	return command
}

func (c *fmtCommand) run(args []string) error {
	if c.write && slices.Contains(args, stdinArg) {
		return errWriteToStdin
	}
	result := &formatting{Files: []formattedFile{}}
	c.body = result
	paths, _ := c.programs(args)
	for _, path := range paths {
		if c.ctx.Err() != nil {
			break
		}
		if file, err := c.format(path); err != nil {
			c.fail(err)
		} else {
			result.Files = append(result.Files, file)
		}
	}
	if c.status != report.Success || c.ctx.Err() != nil {
		result.Verdict = "error"
	}
	return c.ctx.Err()
}

func (c *fmtCommand) format(path string) (formattedFile, error) {
	file := formattedFile{Path: displayed(path)}
	data, err := c.read(path)
	if err != nil {
		return file, err
	}
	program, err := progfile.Parse(file.Path, data)
	if err != nil {
		return file, err
	}
	text, err := lang.Format(program)
	if err != nil {
		return file, fileError(file.Path, "cannot format it", err)
	}
	if file.Changed = text != program.Source.Text; file.Changed && c.write {
		if err := progfile.Rewrite(path, data, text); err != nil {
			return file, fileError(path, "cannot write it", err)
		}
	}
	switch printing := !c.write && !c.list; {
	case printing && c.json:
		file.Source = &text
	case printing:
		c.out.Source(text)
	case c.list && file.Changed && !c.json:
		c.out.Source(file.Path + "\n")
	}
	return file, nil
}
