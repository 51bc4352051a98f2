package project

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/coqc"
)

const (
	manifestFile = "impexc-manifest.json"
	format       = "impexc certificate 1"
)

// A manifest says which files of a folder are ours, by their paths in it.
type manifest struct {
	Format string `json:"format"`
	// Written has the sum of each source. While one is replaced it has both sums,
	// so that an interrupted run leaves nothing that looks like a user's edit.
	Written map[string][]string `json:"written"`
	// Compiled is by source. The compiled form of our source counts as ours, also if make made it.
	Compiled map[string]compiled `json:"compiled"`
}

// A compiled is the record of one run of coqc.
type compiled struct {
	From   string `json:"from"` // a sum of all that went in
	Sum    string `json:"sum"`
	Output string `json:"output,omitempty"`
}

// ownable matches the paths that a certificate can have, so a manifest cannot lead elsewhere.
var ownable = regexp.MustCompile(`^((` + coqc.LibraryFolder + `/)?\w+\.v|` + projectFile + `)$`)

func sum[Text string | []byte](text Text) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
}

// A Folder is where a certificate goes. It need not exist yet.
type Folder struct {
	dir string
	manifest
}

// A Conflict is why a file, which is in the way, is not overwritten. It is the Err of an *fs.PathError.
type Conflict string

func (c Conflict) Error() string { return string(c) }

const (
	foreign Conflict = "impexc did not write this, and will not overwrite it; move it, or choose another folder"
	edited  Conflict = "this was changed since impexc wrote it, and will not be overwritten; remove it, or choose another folder"
)

func (f *Folder) at(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

func (f *Folder) refuse(name string, why Conflict) error {
	return &fs.PathError{Op: "write", Path: f.at(name), Err: why}
}

// Open writes nothing. It finds at once the conflicts that any certificate would have.
func Open(dir string) (*Folder, error) {
	f := &Folder{dir, manifest{Written: map[string][]string{}, Compiled: map[string]compiled{}}}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, f.refuse(".", "this is not a folder")
	}
	content, exists, err := f.read(manifestFile)
	if err != nil {
		return nil, err
	}
	if exists && (json.Unmarshal(content, &f.manifest) != nil || !f.wellFormed()) {
		return nil, f.refuse(manifestFile, foreign)
	}
	f.Format = format
	return f, f.mayWrite(coqc.WithLibrary(map[string]string{StatementFile: "", assumptionsFile: "", projectFile: ""}))
}

func (m *manifest) wellFormed() bool {
	for name := range m.Written {
		if !ownable.MatchString(name) {
			return false
		}
	}
	return m.Format == format && m.Written != nil && m.Compiled != nil
}

// has reports whether a file exists. All that we write are plain files, so a link is a conflict.
func (f *Folder) has(name string) (bool, error) {
	info, err := os.Lstat(f.at(name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err == nil && !info.Mode().IsRegular():
		return true, f.refuse(name, foreign)
	}
	return true, err
}

func (f *Folder) read(name string) (content []byte, exists bool, err error) {
	if exists, err = f.has(name); exists && err == nil {
		content, err = os.ReadFile(f.at(name))
	}
	return content, exists, err
}

// objectOf returns the compiled form of a file, if it has one.
func objectOf(name string) []string {
	if path.Ext(name) == ".v" {
		return []string{name + "o"}
	}
	return nil
}

// mayWrite checks that the files may be written, and that those of the earlier run may be removed.
func (f *Folder) mayWrite(files map[string]string) error {
	if info, err := os.Lstat(f.at(coqc.LibraryFolder)); err == nil && !info.IsDir() {
		return f.refuse(coqc.LibraryFolder, foreign)
	}
	names := slices.Sorted(maps.Keys(files))
	for _, name := range append(names, slices.Sorted(maps.Keys(f.Written))...) {
		sums, ours := f.Written[name]
		content, exists, err := f.read(name)
		switch {
		case err != nil:
			return err
		case exists && !ours:
			return f.refuse(name, foreign)
		case exists && !slices.Contains(sums, sum(content)):
			return f.refuse(name, edited)
		}
		for _, object := range objectOf(name) {
			if exists, err := f.has(object); err != nil {
				return err
			} else if exists && !ours {
				return f.refuse(object, foreign)
			}
		}
	}
	return nil
}

// replace makes files the only ones of ours in the folder.
func (f *Folder) replace(files map[string]string) error {
	if err := f.mayWrite(files); err != nil {
		return err
	}
	if err := os.MkdirAll(f.at(coqc.LibraryFolder), 0o777); err != nil {
		return err
	}
	for name, text := range files {
		if !slices.Contains(f.Written[name], sum(text)) {
			f.Written[name] = append(f.Written[name], sum(text))
		}
	}
	if err := f.save(); err != nil {
		return err
	}
	for name := range f.Written {
		if text, wanted := files[name]; wanted {
			if err := f.write(name, []byte(text)); err != nil {
				return err
			}
			f.Written[name] = []string{sum(text)}
		} else if err := f.remove(name); err != nil {
			return err
		}
	}
	return f.save()
}

func (f *Folder) remove(source string) error {
	for _, name := range append(objectOf(source), source) {
		if err := os.Remove(f.at(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	delete(f.Written, source)
	delete(f.Compiled, source)
	return nil
}

func (f *Folder) save() error {
	content, err := json.MarshalIndent(f.manifest, "", "  ")
	if err != nil {
		return err
	}
	return f.write(manifestFile, append(content, '\n'))
}

// write leaves a file that is already right untouched, since make goes by its time.
func (f *Folder) write(name string, content []byte) error {
	if old, exists, err := f.read(name); err != nil || exists && slices.Equal(old, content) {
		return err
	}
	return f.put(name, content)
}

// put writes a file whole or not at all.
func (f *Folder) put(name string, content []byte) error {
	partial := f.at(name) + "." + rand.Text()
	err := os.WriteFile(partial, content, 0o666)
	if err == nil {
		err = os.Rename(partial, f.at(name))
	}
	if err != nil {
		_ = os.Remove(partial)
		return &fs.PathError{Op: "write", Path: f.at(name), Err: errors.Unwrap(err)}
	}
	return nil
}
