package report

// This file has the objects of SARIF 2.1.0 that impexc writes, and its rules.

import (
	"cmp"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

type sarifLog struct {
	Schema  string     `json:"$schema"`
	Version string     `json:"version"`
	Runs    []sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool             sarifTool                `json:"tool"`
	Invocations      []sarifInvocation        `json:"invocations"`
	URIBases         map[string]sarifArtifact `json:"originalUriBaseIds"`
	ColumnKind       string                   `json:"columnKind"`
	NewlineSequences []string                 `json:"newlineSequences"`
	Results          []sarifResult            `json:"results"`
}

type sarifTool struct {
	Driver sarifDriver `json:"driver"`
}

type sarifDriver struct {
	Name    string      `json:"name"`
	Version string      `json:"version"`
	Rules   []sarifRule `json:"rules"`
}

type sarifRule struct {
	ID      string       `json:"id"`
	Short   sarifMessage `json:"shortDescription"`
	Full    sarifMessage `json:"fullDescription"`
	Help    sarifMessage `json:"help"`
	Default struct {
		Level string `json:"level"`
	} `json:"defaultConfiguration"`
}

type sarifInvocation struct {
	ExecutionSuccessful bool                `json:"executionSuccessful"`
	ExitCode            int                 `json:"exitCode"`
	Notifications       []sarifNotification `json:"toolExecutionNotifications,omitempty"`
}

type sarifNotification struct {
	Level     string          `json:"level"`
	Message   sarifMessage    `json:"message"`
	Locations []sarifLocation `json:"locations,omitempty"`
}

type sarifResult struct {
	RuleID       string            `json:"ruleId"`
	RuleIndex    int               `json:"ruleIndex"`
	Level        string            `json:"level"`
	Message      sarifMessage      `json:"message"`
	Locations    []sarifLocation   `json:"locations"`
	Related      []sarifLocation   `json:"relatedLocations,omitempty"`
	CodeFlows    []sarifCodeFlow   `json:"codeFlows,omitempty"`
	Fingerprints map[string]string `json:"partialFingerprints"`
	Properties   *sarifProperties  `json:"properties,omitempty"`
}

type sarifProperties struct {
	Item    string        `json:"item"`
	Verdict hoare.Verdict `json:"verdict"`
	Reason  hoare.Reason  `json:"reason,omitempty"`
}

type sarifMessage struct {
	Text string `json:"text"`
}

type sarifLocation struct {
	ID       int           `json:"id,omitempty"`
	Physical sarifPhysical `json:"physicalLocation"`
	Message  sarifMessage  `json:"message,omitzero"`
}

type sarifPhysical struct {
	Artifact sarifArtifact `json:"artifactLocation"`
	Region   *sarifRegion  `json:"region,omitempty"`
}

type sarifArtifact struct {
	URI         string       `json:"uri,omitempty"`
	Base        string       `json:"uriBaseId,omitempty"`
	Description sarifMessage `json:"description,omitzero"`
}

type sarifRegion struct {
	StartLine   int `json:"startLine"`
	StartColumn int `json:"startColumn"`
	EndLine     int `json:"endLine"`
	EndColumn   int `json:"endColumn"`
}

type sarifCodeFlow struct {
	Threads []sarifThreadFlow `json:"threadFlows"`
}

type sarifThreadFlow struct {
	Steps []sarifStep `json:"locations"`
}

type sarifStep struct {
	Location sarifLocation `json:"location"`
}

// ruleTitles has a sentence for each kind of condition and code of a diagnostic.
var ruleTitles = map[string]string{
	string(lang.Assertion):                "An assertion must hold.",
	string(lang.Postcondition):            "A postcondition must hold at a normal end.",
	string(lang.ExceptionalPostcondition): "A throws clause must hold when its exception escapes.",
	string(lang.InvariantOnEntry):         "An invariant must hold when its loop is first reached.",
	string(lang.InvariantPreserved):       "Each round of a loop must keep its invariant true.",
	string(lang.Precondition):             "A call must meet the precondition of what it calls.",
	string(lang.Termination):              "A loop or a recursion must end.",
	string(lang.WellDefined):              "Annotations, functions and ghost code must be defined.",
	string(lang.NoEscape):                 "An exception must not escape unless a throws clause allows it.",
	string(hoare.Equivalence):             "The sides of an equiv must behave alike.",
	string(hoare.EquationCondition):       "The equation of a theorem must hold.",
	string(hoare.ProofStepCondition):      "Each step of a proof must apply its rule.",
	string(hoare.Depends):                 "All that an item relies on must be proved.",

	"encoding":            "A file must be text.",
	"limit":               "A program must stay within the limits.",
	"syntax":              "A program must fit the grammar.",
	"name":                "A name must be known, declared once and used as it allows.",
	"type":                "Types and numbers of values must agree.",
	"ghost":               "Ghosts and other code must be kept apart.",
	"nondeterminism":      "An equiv or a theorem must not reach a choice.",
	"comment-as-division": "A comment looks like a division.",
	"misspelt":            "A name is nearly that of another.",
	"notation":            "Text is likely to mean something other than what it is read as.",
	"unreachable":         "A command follows return on its line.",
	"unmentioned":         "An observed variable is mentioned by neither side.",
	"vacuous":             "No state meets a precondition or an assumption.",
	"assumption":          "A proof rests on an assumption.",
	"dead-handler":        "A handler can never run.",
	"nothing-to-prove":    "A file has no condition to prove.",
}

func newSARIFRule(id, level string) sarifRule {
	title := cmp.Or(ruleTitles[id], "A check of kind "+id+" must pass.")
	help := title
	if w, ok := wordings[lang.ObligationKind(id)]; ok {
		help += " If it is refuted, the replay line repeats a run that breaks it. If it is unproved: " + w.weak
	}
	rule := sarifRule{ID: id, Short: sarifText(title), Full: sarifText(title), Help: sarifText(help)}
	rule.Default.Level = level
	return rule
}
