package report

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A SARIF gathers what verify finds, as a log in SARIF 2.1.0. A nil *SARIF
// drops what is added to it.
type SARIF struct {
	run    sarifRun
	folder string         // that URIs are relative to
	seen   map[string]int // how many results have had each identity
}

// NewSARIF starts the log of a release of impexc.
func NewSARIF(release string) *SARIF {
	folder, _ := os.Getwd() // without it, absolute paths stay so
	return &SARIF{folder: folder, seen: map[string]int{}, run: sarifRun{
		Tool:             sarifTool{sarifDriver{Name: "impexc", Version: release, Rules: []sarifRule{}}},
		Invocations:      []sarifInvocation{{ExecutionSuccessful: true}},
		URIBases:         map[string]sarifArtifact{sourceRoot: {Description: sarifText("The folder in which impexc ran.")}},
		ColumnKind:       "unicodeCodePoints",
		NewlineSequences: []string{"\r\n", "\n", "\r"},
		Results:          []sarifResult{},
	}}
}

// Write writes the log of a command that ends with status.
func (s *SARIF) Write(w io.Writer, status Status) error {
	s.run.Invocations[0].ExitCode = int(status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(sarifLog{Schema: sarifSchema, Version: "2.1.0", Runs: []sarifRun{s.run}})
}

// AddDiagnostic adds a result for a message about a place in a program. Any
// other says that impexc could not do its work.
func (s *SARIF) AddDiagnostic(d Diagnostic) {
	if s == nil {
		return
	}
	level, message := string(d.Severity), sarifText(d.Message)
	if d.source != nil {
		s.add(d.Code, level, sarifResult{Level: level, Message: message, Locations: []sarifLocation{s.locate(d.source, d.span, "")}},
			d.source.Line(d.Line))
		return
	}
	note := sarifNotification{Level: level, Message: message}
	if d.Path != "" {
		note.Locations = []sarifLocation{{Physical: sarifPhysical{Artifact: s.artifact(d.Path)}}}
	}
	invocation := &s.run.Invocations[0]
	invocation.Notifications = append(invocation.Notifications, note)
	invocation.ExecutionSuccessful = invocation.ExecutionSuccessful && d.Severity != lang.SeverityError
}

// AddVerdicts adds a result for each thing that keeps an item from being proved.
func (s *SARIF) AddVerdicts(program *lang.Program, r *hoare.Report) {
	if s == nil {
		return
	}
	for _, item := range r.Items {
		summary, cards := ItemCards(program, item)
		for i, c := range blamed(item) {
			s.addFailure(program, item, c, cards[i])
		}
		if len(cards) == 0 && item.Verdict != hoare.Proved {
			s.add(string(hoare.Depends), "warning", sarifResult{
				Level: "warning", Message: sarifText(fmt.Sprintf("%s is %s: %s", item.Name, item.Verdict, summary.Message)),
				Locations:  []sarifLocation{s.locate(r.Source, item.Span, "")},
				Properties: &sarifProperties{Item: item.Name, Verdict: item.Verdict, Reason: item.Reason},
			}, item.Name)
		}
	}
}

func (s *SARIF) addFailure(program *lang.Program, item *hoare.Item, c *hoare.Condition, card Card) {
	source := program.Source
	result := sarifResult{
		Level: "warning", Locations: []sarifLocation{s.locate(source, c.At, "")},
		Properties: &sarifProperties{Item: item.Name, Verdict: c.Verdict, Reason: c.Reason},
	}
	if c.Verdict == hoare.Refuted {
		result.Level = "error"
	}
	lines := []string{fmt.Sprintf("%s is %s: %s", item.Name, c.Verdict, card.Message)}
	for _, field := range card.Fields {
		if field.Label != "path" { // which is the code flow
			lines = append(lines, strings.TrimPrefix(field.Label+": "+field.Text, ": "))
		}
	}
	relate := func(span lang.Span, text string) {
		related := s.locate(source, span, text)
		related.ID = len(result.Related) + 1
		result.Related = append(result.Related, related)
	}
	if hasClause(c.Obligation) {
		relate(c.Clause, "the clause that must hold")
	}
	if w := c.Weakness; w != nil {
		relate(firstLineOf(source, w.At), "too little is known after this")
	}
	if x := c.Counterexample; x != nil {
		lines = append(lines, "replay: "+ReplayLine(program, x.Replay, x.Stdin))
		result.CodeFlows = []sarifCodeFlow{s.codeFlow(source, x.Path, s.locate(source, c.At, card.Message))}
	}
	result.Message = sarifText(strings.Join(lines, "\n"))
	s.add(string(c.Kind), "error", result, item.Name, source.Excerpt(firstLineOf(source, c.At)), source.Excerpt(c.Clause))
}

func (s *SARIF) codeFlow(source *lang.Source, path []hoare.Turn, end sarifLocation) sarifCodeFlow {
	const mostTurns = 100
	var steps []sarifStep
	for _, turn := range path[max(0, len(path)-mostTurns):] {
		steps = append(steps, sarifStep{s.locate(source, firstLineOf(source, turn.Span), abridged(turn.Text, longestMessage))})
	}
	return sarifCodeFlow{[]sarifThreadFlow{{append(steps, sarifStep{end})}}}
}

// add files a result under a rule. Its fingerprint comes from its identity,
// without white space, so that it outlasts edits elsewhere and a new layout.
func (s *SARIF) add(rule, usualLevel string, result sarifResult, identity ...string) {
	rules := &s.run.Tool.Driver.Rules
	result.RuleID, result.RuleIndex = rule, slices.IndexFunc(*rules, func(r sarifRule) bool { return r.ID == rule })
	if result.RuleIndex < 0 {
		result.RuleIndex, *rules = len(*rules), append(*rules, newSARIFRule(rule, usualLevel))
	}
	identity = append(identity, rule, result.Locations[0].Physical.Artifact.URI)
	key := strings.Join(strings.Fields(strings.Join(identity, "\x00")), "")
	s.seen[key]++
	result.Fingerprints = map[string]string{"impexc/v1": fmt.Sprintf("%.16x:%d", sha256.Sum256([]byte(key)), s.seen[key])}
	s.run.Results = append(s.run.Results, result)
}

func (s *SARIF) locate(source *lang.Source, span lang.Span, text string) sarifLocation {
	var region sarifRegion
	region.StartLine, region.StartColumn = source.Position(span.Start)
	region.EndLine, region.EndColumn = source.Position(span.End)
	location := sarifLocation{Physical: sarifPhysical{s.artifact(source.Path), &region}}
	if text != "" {
		location.Message = sarifText(text)
	}
	return location
}

// firstLineOf cuts a loop or a handler down to its head.
func firstLineOf(source *lang.Source, span lang.Span) lang.Span {
	line, _, _ := strings.Cut(source.Text[span.Start:span.End], "\n")
	return lang.Span{Start: span.Start, End: span.Start + len(line)}
}

const sourceRoot = "SRCROOT"

// artifact names a file by a relative URI, unless it lies outside the folder.
func (s *SARIF) artifact(path string) sarifArtifact {
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.folder, path)
	}
	if inside, err := filepath.Rel(s.folder, path); err == nil && filepath.IsLocal(inside) {
		return sarifArtifact{URI: (&url.URL{Path: filepath.ToSlash(inside)}).String(), Base: sourceRoot}
	}
	absolute := "/" + strings.TrimPrefix(filepath.ToSlash(path), "/") // a drive letter has none
	return sarifArtifact{URI: (&url.URL{Scheme: "file", Path: absolute}).String()}
}

// In a SARIF message, braces mark a placeholder and "](" a link.
var sarifEscapes = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")

func sarifText(text string) sarifMessage { return sarifMessage{sarifEscapes.Replace(text)} }
