package main

import (
	"fmt"
	"math"
	"strings"
)

// results are the main table, and the tables of detail that follow it.
type results struct {
	summary [][]string
	details []string
}

func (r *results) record(work, measured, ratio string) {
	r.summary = append(r.summary, []string{work, measured, ratio})
}

func (r *results) markdown() string {
	summary := table([]string{"work", "medians", "ratio"}, r.summary)
	return strings.Join(append([]string{summary}, r.details...), "\n")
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
