package hoare

// This file verifies a program, and then has Coq check what was proved.

import (
	"context"
	"errors"

	"github.com/impexc/impexc/hoare/internal/certify/coqc"
	"github.com/impexc/impexc/hoare/internal/certify/project"
	"github.com/impexc/impexc/lang"
)

// ErrNoCoq is wrapped by the error for a certificate that Coq was not there to check.
var ErrNoCoq = coqc.ErrMissing

// CertifyOptions say where a certificate goes, and whether it is checked.
type CertifyOptions struct {
	Dir     string // it is made if need be
	NoCheck bool   // write the project, and do not run Coq
	// Progress, unless nil, is told what is going on, maybe by several goroutines at once.
	Progress func(activity string)
}

// A Standing is how far Coq vouches for an item, named as in JSON reports.
type Standing string

// The standings.
const (
	Certified   Standing = "certified"   // Coq accepted its proof
	NotChecked  Standing = "unchecked"   // its proof is written, and Coq has not seen it
	Uncertified Standing = "uncertified" // it has no proof that Coq accepts
)

// The reasons why an item is Uncertified, besides Depends: it relies on a routine that is.
const (
	NotProved      Reason = "not-proved"      // its Verdict is Refuted or Unproved
	IsEquiv        Reason = "equiv"           // an equiv has no certificate
	DecidedInModel Reason = "model"           // it is a theorem with no derivation
	NotReplayed    Reason = "not-replayed"    // the proof of a condition or a step does not carry over to Coq
	RejectedByCoq  Reason = "rejected-by-coq" // a fault of impexc
)

// A Certificate says what became of each item of a file.
type Certificate struct {
	Report *Report
	Items  []*CertificateItem // one for each of Report.Items
}

// A CertificateItem is an item with its Standing.
type CertificateItem struct {
	Item     *Item
	Standing Standing
	// Claim and Theorem name its proposition in Statement.v and the theorem that
	// proves that, if those were written.
	Claim, Theorem string

	// Reason and Detail say why it is Uncertified. At is the place to blame, if there is one.
	Reason Reason
	Detail string
	At     lang.Span
}

// Certify verifies a program, writes a Coq project that proves what was proved,
// and has Coq check it. It reuses what an earlier call left in the folder.
//
// An error is one of Verify's, or an *fs.PathError, also for a file in the folder
// that is not its own to overwrite. If the project is written, the Certificate comes
// even with an error: ErrNoCoq, or Coq's refusal, which is a fault of this package.
func (v *Verifier) Certify(ctx context.Context, program *lang.Program, options CertifyOptions) (*Certificate, error) {
	if options.Progress == nil {
		options.Progress = func(string) {}
	}
	folder, err := project.Open(options.Dir)
	if err != nil {
		return nil, err
	}
	options.Progress("verifying")
	file, report, err := v.verify(ctx, program)
	if err != nil {
		return nil, err
	}
	draft, err := file.draft(ctx, report, options.Progress)
	if err != nil {
		return nil, err
	}
	written, err := folder.Write(draft.files, draft.theorems)
	if err != nil {
		return nil, err
	}
	if options.NoCheck || len(draft.theorems) == 0 {
		return draft.Certificate, nil
	}
	err = written.Check(ctx, v.options.Jobs, options.Progress)
	_, rejected := errors.AsType[*project.Rejection](err)
	for _, item := range draft.Items {
		switch {
		case item.Standing != NotChecked:
		case err == nil:
			item.Standing = Certified
		case rejected:
			item.Standing, item.Reason, item.Detail = Uncertified, RejectedByCoq, "Coq rejected the certificate"
		}
	}
	return draft.Certificate, err
}
