package main

// This file measures the interpreter and the parser.

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// interpret demands that each program prints what its twin in Lua prints.
func (b *bench) interpret() error {
	programs, _ := filepath.Glob(filepath.Join(b.sources, "run", "*.imp"))
	if len(programs) == 0 {
		return fmt.Errorf("there is no program in %s", filepath.Join(b.sources, "run"))
	}
	var lines [][]string
	var ratios []float64
	for _, program := range programs {
		stem := strings.TrimSuffix(program, ".imp")
		twin := command{argv: []string{lua.command, stem + ".lua"}, accepts: prints("\n")}
		_, output, err := b.once(twin)
		if err != nil {
			return err
		}
		output = strings.ReplaceAll(output, "\t", " ")
		s, err := b.medians(b.runs, b.interpreting(program, output), twin)
		if err != nil {
			return err
		}
		ratios = append(ratios, s[0].wall/s[1].wall)
		lines = append(lines, []string{"`" + filepath.Base(stem) + "`", duration(s[0].wall), duration(s[1].wall), times(s[0].wall / s[1].wall)})
	}
	mean, worst := geometricMean(ratios), slices.Max(ratios)
	b.record(fmt.Sprintf("interpret %d programs", len(programs)), "below",
		times(mean)+" Lua's time in geometric mean, "+times(worst)+" at worst")
	b.details = append(b.details, table([]string{"run", "impexc", lua.name, "ratio"}, lines))
	return nil
}

// interpreting expects the output to start with what the program prints.
func (b *bench) interpreting(path, printed string) command {
	return command{argv: []string{b.impexc, "run", path}, accepts: func(output string) bool { return strings.HasPrefix(output, printed) }}
}

// Each of these builds an array of n elements in a procedure, so that no final
// state is written out, and prints the last, which is n.
var arrayWork = []struct{ name, declarations, body string }{
	{"`append`", "", "a := []; for i in 0..n do a := append(a, i + 1) end"},
	{"element updates", "", "a := array(n, 0); for i in 0..n do a[i] := i + 1 end"},
	{
		"an array passed to and from a procedure", "proc put(a: int[], i) returns (b: int[]) do b := a; b[i] := i + 1 end",
		"a := array(n, 0); for i in 0..n do a := put(a, i) end",
	},
}

func (b *bench) arrays() error {
	for _, work := range arrayWork {
		var commands []command
		for _, n := range []int{500_000, 5_000_000} {
			text := fmt.Sprintf("%s\nproc work(n) do %s; print a[n - 1] end\nwork(%d)\n", work.declarations, work.body, n)
			path, err := b.write(fmt.Sprintf("array%d.imp", n), text)
			if err != nil {
				return err
			}
			commands = append(commands, b.interpreting(path, fmt.Sprintln(n)))
		}
		s, err := b.medians(b.runs, commands...)
		if err != nil {
			return err
		}
		ratio := s[1].wall / s[0].wall
		b.record("500,000, then 5,000,000 elements: "+work.name, duration(s[0].wall)+"; "+duration(s[1].wall), times(ratio)+" the time")
	}
	return nil
}

// tenLines is a procedure; %[1]d is its number.
const tenLines = `proc p%[1]d(a: int[], n) returns (s)
  requires 0 <= n <= len(a)
do
  for i in 0..n invariant s >= 0 do
    try
      if a[i] %% 2 == 0 then s := s + a[i] * a[i] else throw Odd(i) end
    catch Odd(k) => s := s + k + %[1]d
    end
  end
end
`

func (b *bench) parse() error {
	var text strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&text, tenLines, i)
	}
	path, err := b.write("long.imp", text.String()+"s := p9999([2, 3], 2); print s\n")
	if err != nil {
		return err
	}
	c := b.interpreting(path, "10004\n")
	c.weighed = true
	s, err := b.medians(b.runs, c)
	if err != nil {
		return err
	}
	b.record(fmt.Sprintf("parse, check and start 100,000 lines (%.1f MB)", float64(text.Len())/megabyte), s[0].timeAndMemory(), "")
	return nil
}

func (b *bench) startUp() error {
	path, err := b.write("short.imp", "print 6 * 7\n")
	if err != nil {
		return err
	}
	s, err := b.medians(20*b.runs, b.interpreting(path, "42\n"))
	if err != nil {
		return err
	}
	b.record("start-up of `run`", duration(s[0].wall), "")
	return nil
}
