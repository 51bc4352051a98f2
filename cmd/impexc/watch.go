package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"time"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
)

// A watchedVerification is the JSON object of one round.
type watchedVerification struct {
	report.Verification
	DecidedAnew int `json:"decided_anew"`
}

// checkWatchable refuses what cannot be read again. A missing file may yet come.
func (c *verifyCommand) checkWatchable(args []string) error {
	if c.latex {
		return report.Usagef("--watch cannot be used with --latex")
	}
	for _, arg := range args {
		if info, err := os.Stat(arg); arg == stdinArg || err == nil && !info.IsDir() && !info.Mode().IsRegular() {
			return report.Usagef("--watch needs files or folders, and %s is neither", displayed(arg))
		}
	}
	return nil
}

// watch verifies after each save, until it is interrupted. A save during a
// round abandons that round.
func (c *verifyCommand) watch(verifier *hoare.Verifier, args []string) {
	c.kept = map[string]*verification{}
	counted := 0
	for files := look(args, nil); c.ctx.Err() == nil; {
		ctx, abandon := context.WithCancel(c.ctx)
		saved := make(chan snapshot, 1)
		go func(files snapshot) {
			defer abandon()
			saved <- nextSave(ctx, args, files)
		}(files)

		round := *c
		round.session = newSession(ctx, c.json)
		if err := round.verifyAll(verifier, args); ctx.Err() == nil {
			round.endRound(err, verifier.DecidedAnew()-counted)
			counted = verifier.DecidedAnew()
		}

		next := <-saved
		maps.DeleteFunc(c.kept, func(path string, _ *verification) bool { return !files[path].same(next[path]) })
		files = next
	}
	c.json = false // each round has written its own object
}

func (c *verifyCommand) endRound(err error, anew int) {
	if err != nil {
		c.fail(err)
	}
	if body, ok := c.body.(report.Verification); ok {
		c.body = watchedVerification{body, anew}
	}
	c.finish()
	if !c.json {
		count := fmt.Sprintf("%d conditions", anew)
		if anew == 1 {
			count = "1 condition"
		}
		c.err.Linef("%s  %s decided anew; waiting for a save", time.Now().Format(time.TimeOnly), count)
		c.err.Linef("")
		c.flush()
	}
}
