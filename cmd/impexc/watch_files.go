package main

// This file notices saves. It polls names rather than subscribing to files, so
// a save by renaming, a new folder and a network drive need no special care.

import (
	"context"
	"crypto/sha256"
	"maps"
	"os"
	"time"

	"github.com/impexc/impexc/lang"
)

const (
	pollInterval = 100 * time.Millisecond
	// clockTick is the coarsest step of a file system's times. Within it, a
	// second save may leave the time as it was.
	clockTick = 2 * time.Second
)

// A snapshot holds the files that arguments name, by path.
type snapshot map[string]version

// A version is the state of a file. The zero value is one that is not there.
type version struct {
	info    os.FileInfo
	content [sha256.Size]byte
	settled bool // any later save will show in info
}

func (v version) same(other version) bool { return v.looksLike(other) && v.content == other.content }

func (v version) looksLike(other version) bool {
	a, b := v.info, other.info
	if a == nil || b == nil {
		return a == b
	}
	return os.SameFile(a, b) && a.Size() == b.Size() && a.Mode() == b.Mode() && a.ModTime().Equal(b.ModTime())
}

// look reads only those files that may differ from an earlier snapshot.
func look(args []string, earlier snapshot) snapshot {
	files := snapshot{}
	for _, arg := range args {
		paths := []string{arg}
		if info, err := os.Stat(arg); err == nil && info.IsDir() {
			paths, _ = search(arg) // a round reports the errors
		}
		for _, path := range paths {
			files[path] = versionOf(path, earlier[path])
		}
	}
	return files
}

func versionOf(path string, earlier version) version {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return version{}
	}
	v := version{info: info, settled: time.Since(info.ModTime()).Abs() > clockTick}
	if earlier.settled && v.looksLike(earlier) {
		return earlier
	}
	if file, err := os.Open(path); err == nil {
		defer file.Close() //nolint:errcheck // it is only read
		data, _ := lang.ReadAll(file)
		v.content = sha256.Sum256(data)
	}
	return v
}

// nextSave returns once the files have changed and then stood still, so that
// the steps of one save make one round. It also returns when ctx ends.
func nextSave(ctx context.Context, args []string, files snapshot) snapshot {
	for changed := false; ; {
		started := time.Now()
		now := look(args, files)
		still := maps.EqualFunc(files, now, version.same)
		if changed && still {
			return now
		}
		files, changed = now, !still
		select {
		case <-ctx.Done():
			return files
		case <-time.After(max(pollInterval, 20*time.Since(started))): // a large tree must not keep a core busy
		}
	}
}
