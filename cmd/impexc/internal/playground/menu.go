package playground

import (
	"io/fs"
	"path"
	"strings"

	"github.com/impexc/impexc/examples"
)

// An example is an entry of the page's menu.
type example struct {
	Group  string `json:"group"`
	Path   string `json:"path"`
	Title  string `json:"title"`
	Source string `json:"source"`
	Inputs string `json:"inputs"`
	Stdin  string `json:"stdin"`
}

// menu returns the examples in the order of a first visit.
func menu() (entries []example) {
	for _, group := range []struct{ folder, title, suffix string }{
		{"course", "Course", ""}, {".", "Gallery", ""}, {"laws", "Laws", ""}, {"laws/false", "Laws", ", false"}, {"wrong", "Wrong programs", ""},
	} {
		paths, _ := fs.Glob(examples.Files, path.Join(group.folder, "*.imp")) // embedded, so neither can fail
		for _, file := range paths {
			source, _ := examples.Files.ReadFile(file)
			title := strings.ReplaceAll(strings.TrimSuffix(path.Base(file), ".imp"), "-", " ")
			entry := example{Group: group.title, Path: file, Title: title + group.suffix, Source: string(source)}
			entry.Inputs, entry.Stdin = suggestedRun(entry.Source, file)
			entries = append(entries, entry)
		}
	}
	return entries
}

// suggestedRun reads the first comment "[echo STDIN |] impexc run FILE INPUTS",
// which ends at two spaces.
func suggestedRun(source, file string) (inputs, stdin string) {
	for line := range strings.Lines(source) {
		if before, after, found := strings.Cut(line, "impexc run examples/"+file); found {
			inputs, _, _ = strings.Cut(after, "  ")
			_, stdin, _ = strings.Cut(before, "echo ")
			break
		}
	}
	return strings.TrimSpace(strings.ReplaceAll(inputs, "'", "")), strings.Trim(stdin, " |")
}
