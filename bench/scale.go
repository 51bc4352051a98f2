package main

// This file measures verify on large inputs.

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// A shape is a long program: a precondition, then an if and a try in turn, each
// with its assertion. In their text, %[1]d is the number of the statement.
type shape struct{ name, requires, branch, attempt string }

var shapes = []shape{
	{
		"each assertion follows from the last", "x >= 0",
		"if y > %[1]d then x := x + 1 else x := x + 2 end; assert x >= %[1]d;",
		"try if y == %[1]d then throw E(x) end; x := x + 1 catch E(v) => x := v + 2 end; assert x >= %[1]d;",
	},
	{
		"each also needs the precondition", "x >= 0 && k > 0 && m >= k",
		"if y > %[1]d then x := x + k else x := x + m end; assert x >= %[1]d;",
		"try if y == %[1]d then throw E(m) end; x := x + k catch E(v) => x := x + v end; assert x >= %[1]d;",
	},
}

func (s shape) program(statements int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "{ %s }\n", s.requires)
	for i := 1; i <= statements; i += 2 {
		fmt.Fprintf(&text, s.branch+"\n", i)
		fmt.Fprintf(&text, s.attempt+"\n", i+1)
	}
	fmt.Fprintf(&text, "{ x >= %d }\n", statements)
	return text.String()
}

func (b *bench) statements() error {
	for _, shape := range shapes {
		var commands []command
		for _, statements := range []int{200, 2000} {
			path, err := b.write(fmt.Sprintf("statements%d.imp", statements), shape.program(statements))
			if err != nil {
				return err
			}
			c := b.verify(path)
			c.weighed = true
			commands = append(commands, c)
		}
		s, err := b.medians(b.runs, commands...)
		if err != nil {
			return err
		}
		slower, larger := s[1].wall/s[0].wall, s[1].peak/s[0].peak
		b.record("verify 200, then 2,000, `if` and `try` statements; "+shape.name, s[0].timeAndMemory()+"; "+s[1].timeAndMemory(),
			times(slower)+" the time, "+times(larger)+" the memory")
	}
	return nil
}

// folder demands the same output of every run, whatever the number of jobs.
func (b *bench) folder() error {
	const copies = 10
	for _, name := range annotated {
		text, err := os.ReadFile(b.annotatedFile(name, ".imp"))
		for i := 0; i < copies && err == nil; i++ {
			_, err = b.write(fmt.Sprintf("folder/%d/%s.imp", i, name), string(text))
		}
		if err != nil {
			return err
		}
	}
	folder := filepath.Join(b.scratch, "folder")
	one, two := b.verify("--jobs", "1", folder), b.verify("--jobs", "2", folder)
	_, output, err := b.once(one)
	if err != nil {
		return err
	}
	one.accepts, two.accepts = equals(output), equals(output)
	s, err := b.medians(b.runs, one, two)
	if err != nil {
		return err
	}
	busy := s[1].cpu / s[1].wall
	b.record(fmt.Sprintf("verify a folder of %d files", copies*len(annotated)),
		"one job "+duration(s[0].wall)+", two jobs "+duration(s[1].wall)+", with the same output",
		fmt.Sprintf("%.2f cores busy", busy))
	return nil
}
