package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// deadline stops a command that ignores its own time limit.
const deadline = 30 * time.Second

// A command is a process to time. It must exit with status 0.
type command struct {
	argv    []string
	accepts func(output string) bool
	weighed bool // its peak memory is wanted
}

// A sample is what one run took, or the medians of several.
type sample struct {
	wall, cpu float64 // seconds; cpu includes the children
	peak      float64 // bytes
}

func prints(want string) func(string) bool {
	return func(output string) bool { return strings.Contains(output, want) }
}

func equals(want string) func(string) bool {
	return func(output string) bool { return output == want }
}

// once runs a command, and returns its standard output.
func (b *bench) once(c command) (sample, string, error) {
	ctx, cancel := context.WithTimeout(b.ctx, deadline)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, c.argv[0], c.argv[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second
	cmd.Cancel = func() error { return killFamily(cmd.Process.Pid) }
	started := time.Now()
	if err := cmd.Start(); err != nil {
		return sample{}, "", err
	}
	peak := make(chan float64, 1)
	if c.weighed {
		go func() { peak <- peakMemory(ctx, cmd.Process.Pid) }()
	} else {
		peak <- 0
	}
	err := cmd.Wait()
	s := sample{wall: time.Since(started).Seconds()}
	cancel()
	s.peak = <-peak
	if err == nil && !c.accepts(stdout.String()) {
		err = errors.New("not the expected answer")
	}
	if err != nil {
		return s, "", fmt.Errorf("%s: %w\n%.1000s%.1000s", strings.Join(c.argv, " "), err, &stdout, &stderr)
	}
	s.cpu = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	return s, stdout.String(), nil
}

// medians runs the commands in turns, so that a change of load affects them alike.
func (b *bench) medians(runs int, commands ...command) ([]sample, error) {
	walls, cpus, peaks := make([][]float64, len(commands)), make([][]float64, len(commands)), make([][]float64, len(commands))
	for range runs {
		for i, c := range commands {
			s, _, err := b.once(c)
			if err != nil {
				return nil, err
			}
			walls[i], cpus[i], peaks[i] = append(walls[i], s.wall), append(cpus[i], s.cpu), append(peaks[i], s.peak)
		}
	}
	all := make([]sample, len(commands))
	for i := range all {
		all[i] = sample{median(walls[i]), median(cpus[i]), median(peaks[i])}
	}
	return all, nil
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// peakMemory follows a process until ctx ends. It returns the largest sum of
// the peak resident memory of the process and its descendants.
func peakMemory(ctx context.Context, pid int) (peak float64) {
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		sum := 0.0
		for _, member := range family(pid) {
			sum += procBytes(fmt.Sprintf("/proc/%d/status", member), "VmHWM")
		}
		peak = max(peak, sum)
	}
	return peak
}

// family returns a process and, on Linux, its descendants.
func family(pid int) []int {
	members := []int{pid}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		data, _ := os.ReadFile(list)
		for word := range strings.FieldsSeq(string(data)) {
			var child int
			if _, err := fmt.Sscan(word, &child); err == nil {
				members = append(members, family(child)...)
			}
		}
	}
	return members
}

// killFamily leaves no solver behind to slow the later runs.
func killFamily(pid int) error {
	for _, member := range family(pid) {
		if p, err := os.FindProcess(member); err == nil {
			_ = p.Kill() // it may have ended
		}
	}
	return nil
}

// write makes a file in the scratch folder.
func (b *bench) write(name, text string) (path string, err error) {
	path = filepath.Join(b.scratch, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	return path, os.WriteFile(path, []byte(text), 0o666)
}
