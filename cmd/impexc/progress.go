package main

import (
	"fmt"
	"os"
	"time"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
)

// withProgress does work, and shows the activity while that takes a while.
func withProgress[T any](activity string, work func() (T, error)) (T, error) {
	return withChangingProgress(func() string { return activity }, work)
}

// withChangingProgress asks anew what the activity is, each time that it shows it.
func withChangingProgress[T any](activity func() string, work func() (T, error)) (result T, err error) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer report.RecoverInto(&err)
		result, err = work()
	}()
	await(done, activity, time.Now())
	return result, err
}

// await returns once done is closed. If that takes a while and standard error
// is a terminal, it shows what is going on there, in a line that it then erases.
func await(done <-chan struct{}, activity func() string, since time.Time) {
	const eraseLine = "\r\x1b[K"
	if !takesEscapes(os.Stderr) {
		<-done
		return
	}
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	for erase := ""; ; erase = eraseLine {
		select {
		case <-done:
			fmt.Fprint(os.Stderr, erase)
			return
		case <-ticker.C:
			fmt.Fprintf(os.Stderr, "%s%s… %v", eraseLine, activity(), time.Since(since).Truncate(time.Second))
		}
	}
}
