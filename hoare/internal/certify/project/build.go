package project

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/impexc/impexc/hoare/internal/certify/coqc"
)

// A builder compiles units in a private copy of the project, and hands each result to the folder.
type builder struct {
	folder   *Folder
	compiler *coqc.Compiler
	copy     string
	slots    *semaphore.Weighted
	progress func(file string)

	lock  sync.Mutex // of the folder's manifest, progress and begun
	begun int
}

// build compiles the units, each once those that it needs are done, and returns what the last one printed.
func (p *Project) build(ctx context.Context, compiler *coqc.Compiler, units []*coqc.Unit, jobs int, progress func(string)) (string, error) {
	private, err := os.MkdirTemp("", "impexc-certificate-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(private) }()
	if err := os.Mkdir(filepath.Join(private, coqc.LibraryFolder), 0o777); err != nil {
		return "", err
	}
	b := &builder{folder: p.folder, compiler: compiler, copy: private, slots: semaphore.NewWeighted(int64(jobs))}
	b.progress = func(file string) { progress(fmt.Sprintf("checking %s (%d of %d)", file, b.begun, len(units))) }
	done := map[*coqc.Unit]chan struct{}{}
	for _, u := range units {
		done[u] = make(chan struct{})
	}
	group, running := errgroup.WithContext(ctx)
	for _, u := range units {
		group.Go(func() error {
			for _, needed := range u.Needs {
				select {
				case <-done[needed]:
				case <-running.Done():
					return running.Err()
				}
			}
			err := b.provide(running, u)
			if err == nil {
				close(done[u])
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return "", err
	}
	return p.folder.Compiled[units[len(units)-1].Path].Output, nil
}

// provide puts the compiled u in the private copy.
func (b *builder) provide(ctx context.Context, u *coqc.Unit) error {
	if err := b.slots.Acquire(ctx, 1); err != nil {
		return err
	}
	defer b.slots.Release(1)
	from, object := b.begin(u)
	if object != nil {
		return os.WriteFile(filepath.Join(b.copy, u.Object()), object, 0o666)
	}
	if err := os.WriteFile(filepath.Join(b.copy, u.Path), []byte(u.Text), 0o666); err != nil {
		return err
	}
	output, err := b.compiler.Compile(ctx, b.copy, u)
	output = strings.ReplaceAll(output, b.copy, filepath.Clean(b.folder.dir))
	if ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return &Rejection{u.Path, strings.TrimSpace(output + "coqc: " + err.Error())}
	}
	if object, err = os.ReadFile(filepath.Join(b.copy, u.Object())); err != nil {
		return err
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	if err := b.folder.put(u.Object(), object); err != nil {
		return err
	}
	b.folder.Compiled[u.Path] = compiled{from, sum(object), output}
	return b.folder.save()
}

// begin returns the sum of what u is compiled from, and the folder's compiled file if it was made from that.
func (b *builder) begin(u *coqc.Unit) (from string, object []byte) {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.begun++
	inputs := b.compiler.Version + u.Key
	for _, needed := range u.Needs {
		inputs += b.folder.Compiled[needed.Path].Sum
	}
	from, record := sum(inputs), b.folder.Compiled[u.Path]
	if object, _, err := b.folder.read(u.Object()); err == nil && record.From == from && record.Sum == sum(object) {
		return from, object
	}
	b.progress(u.Path)
	return from, nil
}
