package report

import (
	"path/filepath"
	"slices"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// VerdictOn returns the word for a whole certificate: refuted, or its items' worst standing.
func VerdictOn(c *hoare.Certificate) string {
	if c.Report.Verdict == hoare.Refuted {
		return string(hoare.Refuted)
	}
	for _, standing := range []hoare.Standing{hoare.Uncertified, hoare.NotChecked} {
		if some(c, standing) {
			return string(standing)
		}
	}
	return string(hoare.Certified)
}

func some(c *hoare.Certificate, standing hoare.Standing) bool {
	return slices.ContainsFunc(c.Items, func(item *hoare.CertificateItem) bool { return item.Standing == standing })
}

// Certified writes a line for each item of a certificate, what stands in the way of
// those that are uncertified, and where to read the claims.
func (p *Printer) Certified(program *lang.Program, c *hoare.Certificate, dir string) {
	nameWidth, standingWidth := 0, 0
	for _, entry := range c.Items {
		nameWidth = max(nameWidth, min(cells(entry.Item.Name), shownBefore))
		standingWidth = max(standingWidth, len(entry.Standing))
	}
	for _, entry := range c.Items {
		p.Linef("%s  %s%s  %s", padded(entry.Item.Name, nameWidth),
			verdictWord(entry.Standing), padded("", standingWidth-len(entry.Standing)), certificateStanding(program, entry))
		p.inferences(program.Source, entry.Item, "  ")
	}
	for _, entry := range c.Items {
		p.whyNotProved(program, entry.Item)
		if entry.At != (lang.Span{}) {
			p.Linef("")
			p.message(program.Source, entry.At, verdictWord(entry.Standing), entry.Detail)
		}
	}
	statement := filepath.Join(dir, "Statement.v")
	if some(c, hoare.Certified) {
		p.Linef("\nCoq accepted the claims in %s.", statement)
	} else if some(c, hoare.NotChecked) {
		p.Linef("\nCoq has not checked the claims in %s. To check them, run this in that folder:", statement)
		p.Linef("  coq_makefile -f _CoqProject -o Makefile && make")
	}
}

// certificateStanding is what follows the standing on an item's line.
func certificateStanding(program *lang.Program, entry *hoare.CertificateItem) string {
	switch {
	case entry.Standing != hoare.Uncertified:
		return standing(program, entry.Item)
	case entry.Reason == hoare.NotProved:
		return entry.Detail + ": " + standing(program, entry.Item)
	}
	return abridged(entry.Detail, longestMessage)
}

// A Certification is the JSON body of the certify command.
type Certification struct {
	Verdict string          `json:"verdict"`
	Dir     string          `json:"dir,omitempty"`
	Items   []CertifiedItem `json:"items"`
}

// A CertifiedItem is what became of one thing in a file.
type CertifiedItem struct {
	Path string         `json:"path"`
	Name string         `json:"name"`
	Kind hoare.ItemKind `json:"kind"`
	Position
	Verdict hoare.Standing `json:"verdict"`
	Total   *bool          `json:"total,omitempty"`
	Claim   string         `json:"claim,omitempty"`
	Theorem string         `json:"theorem,omitempty"`
	Reason  hoare.Reason   `json:"reason,omitempty"`
	Message string         `json:"message,omitempty"`
	At      *Position      `json:"at,omitempty"`
	Verify  Item           `json:"verify"`
}

// NewCertification describes a certificate in a folder. It is incomplete if Coq could not check it.
func NewCertification(c *hoare.Certificate, dir string, incomplete bool) Certification {
	source, verdict := c.Report.Source, VerdictOn(c)
	if incomplete {
		verdict = errorWord
	}
	return Certification{verdict, dir, converted(c.Items, func(_ int, entry *hoare.CertificateItem) CertifiedItem {
		item := newItem(source, entry.Item, false)
		out := CertifiedItem{
			Path: item.Path, Name: item.Name, Kind: item.Kind, Position: item.Position, Verdict: entry.Standing, Total: item.Total,
			Claim: entry.Claim, Theorem: entry.Theorem, Reason: entry.Reason, Message: entry.Detail, Verify: item,
		}
		if entry.At != (lang.Span{}) {
			out.At = new(positionOf(source, entry.At))
		}
		return out
	})}
}
