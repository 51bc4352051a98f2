package main

// This file compares verify with Why3, Dafny and Boogie.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// peerTimeout is the seconds that a peer has for each goal.
const peerTimeout = "5"

var annotated = []string{"search", "sort", "reverse", "total", "transfer", "mccarthy", "power", "probe", "checksum", "inverse"}

var noErrors = regexp.MustCompile(`(?m)finished with [1-9]\d* verified, 0 errors\r?$`)

func allValid(output string) bool {
	goals := strings.Count(output, "Prover result is:")
	return goals > 0 && goals == strings.Count(output, "Prover result is: Valid")
}

// verify relies on the exit status, which is 0 only if all is proved.
func (b *bench) verify(args ...string) command {
	return command{argv: append([]string{b.impexc, "verify", "--total"}, args...), accepts: prints("proved")}
}

func (b *bench) annotatedFile(name, extension string) string {
	return filepath.Join(b.sources, "verify", name+extension)
}

// ways returns the commands by which a peer may prove a program, the fastest first.
func (b *bench) ways(p peer, name string) ([]command, error) {
	switch p {
	case dafny:
		return []command{{argv: []string{p.command, "/compile:0", "/timeLimit:" + peerTimeout, b.annotatedFile(name, ".dfy")}, accepts: noErrors.MatchString}}, nil
	case boogie:
		return []command{{argv: []string{p.command, "/timeLimit:" + peerTimeout, b.annotatedFile(name, ".bpl")}, accepts: noErrors.MatchString}}, nil
	}
	config := filepath.Join(b.scratch, "why3.conf")
	if _, err := os.Stat(config); err != nil {
		if _, _, err := b.once(command{argv: []string{p.command, "config", "detect", "-C", config}, accepts: prints("Z3")}); err != nil {
			return nil, err
		}
	}
	whole := []string{p.command, "prove", "-C", config, "-P", "z3", "-t", peerTimeout, b.annotatedFile(name, ".mlw")}
	return []command{{argv: whole, accepts: allValid}, {argv: append(slices.Clone(whole), "-a", "split_vc"), accepts: allValid}}, nil
}

// race returns the time of impexc on a program, and of each peer that proves it.
func (b *bench) race(name string, runs int) (own float64, theirs map[peer]float64, err error) {
	commands := []command{b.verify(b.annotatedFile(name, ".imp"))}
	var able []peer
	for _, p := range provers {
		ways, err := b.ways(p, name)
		if err != nil {
			return 0, nil, err
		}
		for _, way := range ways {
			if _, _, err := b.once(way); err == nil {
				commands, able = append(commands, way), append(able, p)
				break
			}
		}
	}
	samples, err := b.medians(runs, commands...)
	if err != nil {
		return 0, nil, err
	}
	theirs = map[peer]float64{}
	for i, p := range able {
		theirs[p] = samples[i+1].wall
	}
	return samples[0].wall, theirs, nil
}

// fastest is infinite if no peer has a time.
func fastest(theirs map[peer]float64) float64 {
	best := math.Inf(1)
	for _, seconds := range theirs {
		best = min(best, seconds)
	}
	return best
}

func (b *bench) squareRoot() error {
	own, theirs, err := b.race("isqrt", b.runs)
	if err != nil {
		return err
	}
	measured := "impexc " + duration(own)
	for _, p := range provers {
		if theirs[p] == 0 {
			return fmt.Errorf("%s does not prove it, so it cannot be working", p.name)
		}
		measured += ", " + p.name + " " + duration(theirs[p])
	}
	b.record("verify an integer square root", measured, times(fastest(theirs)/own)+" as fast as the fastest peer")

	file := b.annotatedFile("isqrt", ".imp")
	bare, err := b.bareZ3(file)
	if err != nil {
		return err
	}
	s, err := b.medians(5*b.runs, b.verify(file), bare)
	if err != nil {
		return err
	}
	b.record("the same, against bare Z3 on its conditions", "impexc "+duration(s[0].wall)+", Z3 "+duration(s[1].wall),
		times(s[0].wall/s[1].wall)+" the time")
	return nil
}

// bareZ3 is one Z3 process on all the conditions of a file, each between push and pop.
func (b *bench) bareZ3(file string) (command, error) {
	folder := filepath.Join(b.scratch, "conditions")
	if _, _, err := b.once(command{argv: []string{b.impexc, "vc", "--smt", folder, file}, accepts: prints("⊢")}); err != nil {
		return command{}, err
	}
	scripts, _ := filepath.Glob(filepath.Join(folder, "*.smt2"))
	if len(scripts) == 0 {
		return command{}, errors.New("vc wrote no script")
	}
	var all strings.Builder
	for _, script := range scripts {
		text, err := os.ReadFile(script)
		if err != nil {
			return command{}, err
		}
		fmt.Fprintf(&all, "(push 1)\n%s(pop 1)\n", text)
	}
	path, err := b.write("conditions.smt2", all.String())
	return command{argv: []string{z3.command, path}, accepts: equals(strings.Repeat("unsat\n", len(scripts)))}, err
}

// programs leaves a program out of a mean if the peer does not prove it. So a
// failure costs a peer nothing, and no ratio depends on the timeout.
func (b *bench) programs() error {
	var lines [][]string
	var overall []float64
	ratios, failures := map[peer][]float64{}, map[peer][]string{}
	for _, name := range annotated {
		fmt.Fprintf(os.Stderr, "  %s\n", name)
		own, theirs, err := b.race(name, b.runs)
		if err != nil {
			return err
		}
		line := []string{"`" + name + "`", duration(own)}
		for _, p := range provers {
			if seconds, proved := theirs[p]; proved {
				line, ratios[p] = append(line, duration(seconds)), append(ratios[p], seconds/own)
			} else {
				line, failures[p] = append(line, "not proved"), append(failures[p], "`"+name+"`")
			}
		}
		if lines = append(lines, line); len(theirs) > 0 {
			overall = append(overall, fastest(theirs)/own)
		}
	}
	heading, means := []string{"verify", "impexc"}, []string{"geometric mean of the ratios", "1×"}
	var failed []string
	for _, p := range provers {
		heading, means = append(heading, p.name), append(means, times(geometricMean(ratios[p])))
		failed = append(failed, p.name+" fails on "+cmp.Or(strings.Join(failures[p], ", "), "none"))
	}
	mean := geometricMean(overall)
	b.record("verify ten annotated programs", "below; impexc proves all; "+strings.Join(failed, "; "),
		fmt.Sprintf("%s as fast as the fastest peer on each, over the %d that a peer proves", times(mean), len(overall)))
	b.details = append(b.details, table(heading, append(lines, means)))
	return nil
}
