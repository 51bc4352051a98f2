GO ?= go
EXAMPLE := examples/rank2.imp

# The linter and apidiff are installed by version, so they stay out of go.mod.
LINTER_VERSION := v2.15.0
LINTER_STAMP := bin/.golangci-lint-$(LINTER_VERSION)
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF_STAMP := bin/.apidiff-$(APIDIFF_VERSION)

.PHONY: build demo test test-coq test-guards test-api released-api bench soak mutants fuzz test-current-z3 web test-web lint lint-web lint-editors z3 coq clean

# Build the command as bin/impexc.
build:
	CGO_ENABLED=0 $(GO) build -o bin/impexc ./cmd/impexc

# Run, verify and compare the rank of a 2x2 matrix modulo m.
demo: z3 build
	bin/impexc run $(EXAMPLE) a=2 b=1 c=1 d=2 m=35
	bin/impexc verify $(EXAMPLE)
	bin/impexc compare $(EXAMPLE)

# Run every test. They need Z3.
test: z3
	$(GO) test ./...

# Have Coq check the library and a certificate of each example, and run its semantics beside the interpreter.
test-coq: z3 coq
	IMPEXC_TEST_COQ=1 $(GO) test -timeout 30m ./hoare/internal/certify/...
	IMPEXC_TEST_COQ=1 $(GO) test -timeout 30m ./hoare/internal/soak -run 'Certifi'
	IMPEXC_TEST_COQ=1 $(GO) test -timeout 30m ./cmd/impexc -run TestCoq

# Plant faults in the searches, and see that each fails to compile or loses the proof.
test-guards: z3
	$(GO) test ./hoare/internal/soak -count=1 -run Forge -guards

# Fail if the exported Go API has changed incompatibly since the release.
RELEASED_API := scripts/api/testdata/released.go
test-api: $(APIDIFF_STAMP)
	$(GO) test ./scripts/api -apidiff "$(CURDIR)/bin/apidiff"
	$(GO) run ./scripts/api check . $(RELEASED_API) bin/apidiff

# Record the API of the commit RELEASE as the released one. It needs git.
released-api:
	@test -n "$(RELEASE)" || { echo "Name the commit: make released-api RELEASE=COMMIT" >&2; exit 2; }
	tree=$$(mktemp -d) && trap 'rm -rf "$$tree"' EXIT && \
	git archive -o "$$tree/release.tar" "$(RELEASE)" && tar -xf "$$tree/release.tar" -C "$$tree" && \
	$(GO) run ./scripts/api write "$$tree" >"$$tree/outline" && cp "$$tree/outline" $(RELEASED_API)

# Time impexc beside its peers, which are installed from Debian if missing. ROWS=isqrt,parse picks rows.
bench: z3 build
	@$(GO) run ./bench -rows "$(ROWS)"

# Test the verifier's soundness on PROGRAMS generated programs, from the seed FIRST.
PROGRAMS ?= 100000
FIRST ?= 0
soak: z3
	$(GO) test ./hoare/internal/soak -v -count=1 -timeout 0 -run TestSoak -programs $(PROGRAMS) -first $(FIRST)

# Plant faults in the verifier, and see that the soak catches each.
mutants: z3
	$(GO) test ./hoare/internal/soak -v -count=1 -timeout 0 -run TestMutants -mutants

# Fuzz the parser, the formatter, the reader of values and the reader of solver replies.
FUZZTIME ?= 1m
fuzz:
	$(GO) test ./lang -run NONE -fuzz '^FuzzParse$$' -fuzztime $(FUZZTIME)
	$(GO) test ./lang -run NONE -fuzz '^FuzzFormat$$' -fuzztime $(FUZZTIME)
	$(GO) test ./internal/value -run NONE -fuzz '^FuzzReader$$' -fuzztime $(FUZZTIME)
	$(GO) test ./hoare/internal/core/z3 -run NONE -fuzz '^FuzzRead$$' -fuzztime $(FUZZTIME)

# Verify the examples with a current Z3 too, and compare the verdicts. It needs Node.js.
test-current-z3: z3 build
	cd scripts/current-z3 && npm install --no-audit --no-fund && npm run --silent check
	sh scripts/current-z3/examples.sh bin/impexc examples

# Check the layout, then run go vet and golangci-lint.
lint: $(LINTER_STAMP) lint-web lint-editors
	@files=$$("$$($(GO) env GOROOT)/bin/gofmt" -l .) || exit; \
	if [ -n "$$files" ]; then printf 'Run gofmt -w on:\n%s\n' "$$files" >&2; exit 1; fi
	$(GO) vet ./...
	bin/golangci-lint run ./...

# Type-check and lint the VS Code extension. It needs Node.js.
lint-editors: editors/vscode/node_modules/.package-lock.json
	cd editors/vscode && npm run --silent check

editors/vscode/node_modules/.package-lock.json: editors/vscode/package-lock.json
	cd editors/vscode && npm ci

# The playground's page. These three need Node.js; building the command does not.
WEB_TOOLS := web/node_modules/.package-lock.json

# Rebuild the bundle that the command embeds.
web: $(WEB_TOOLS)
	cd web && npm run --silent build

# Lint and type-check the page, and check that its bundle is current.
lint-web: $(WEB_TOOLS)
	cd web && npm run --silent lint && npm run --silent build -- --check

# Drive the page in headless Chromium, which is installed if it is missing.
test-web: z3 build $(WEB_TOOLS)
	@sh scripts/install-chromium.sh
	cd web && npm --silent test

$(WEB_TOOLS): web/package-lock.json
	cd web && npm ci

# Install Z3 if it is missing.
z3:
	@sh scripts/install-z3.sh

# Install Coq if it is missing.
coq:
	@sh scripts/install-coq.sh

clean:
	rm -rf bin

$(LINTER_STAMP):
	GOBIN="$(CURDIR)/bin" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)
	@touch $@

$(APIDIFF_STAMP):
	GOBIN="$(CURDIR)/bin" $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	@touch $@
