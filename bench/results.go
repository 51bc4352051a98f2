package main

import (
	"fmt"
	"math"
	"strings"
)

// results are the table of targets, and the tables of detail that follow it.
type results struct {
	targets [][]string
	details []string
}

func (r *results) target(work, measured, ratio, target string, met bool) {
	r.targets = append(r.targets, []string{work, measured, ratio, target, map[bool]string{true: "yes", false: "**no**"}[met]})
}

func (r *results) markdown() string {
	targets := table([]string{"work", "medians", "ratio", "target", "met"}, r.targets)
	return strings.Join(append([]string{targets}, r.details...), "\n")
}

func table(heading []string, lines [][]string) string {
	text := "| " + strings.Join(heading, " | ") + " |\n" + strings.Repeat("| --- ", len(heading)) + "|\n"
	for _, cells := range lines {
		text += "| " + strings.Join(cells, " | ") + " |\n"
	}
	return text
}

func duration(seconds float64) string {
	switch {
	case seconds < 0.01:
		return fmt.Sprintf("%.1f ms", 1000*seconds)
	case seconds < 1:
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	}
	return fmt.Sprintf("%.2f s", seconds)
}

const megabyte = 1 << 20

func (s sample) timeAndMemory() string {
	return fmt.Sprintf("%s, %.0f MB", duration(s.wall), s.peak/megabyte)
}

func times(ratio float64) string {
	if ratio < 3 {
		return fmt.Sprintf("%.2f×", ratio)
	}
	return fmt.Sprintf("%.1f×", ratio)
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}
