# Every target installs and builds what it needs, if that is missing or stale.
#   make eval [STUDY=name-or-path] [JOBS=n]

NPM := npm run --silent
INSTALLED := node_modules/.package-lock.json
BUILT := dist/libc.json
# Folders are listed too, so that removing a file makes the build stale.
SOURCES := $(shell find compiler simulator report harness -name test -prune -o -print)
EVAL := $(NPM) eval -- $(if $(JOBS),--jobs "$$JOBS")

export STUDY JOBS

.PHONY: eval quick test test-native test-browser bench build lint

eval: $(BUILT)
	@$(EVAL) $(if $(STUDY),"$$STUDY")

quick: $(BUILT)
	@$(EVAL) quick

test: $(BUILT)
	@$(NPM) test

# Needs gcc.
test-native: $(BUILT)
	@$(NPM) test:native

# Needs Chromium.
test-browser: $(BUILT)
	@$(NPM) test:browser

# Compares with Cachegrind if valgrind and gcc are installed.
bench: $(BUILT)
	@$(NPM) bench

build: $(BUILT)

lint: $(INSTALLED)
	@$(NPM) lint
	@$(NPM) typecheck

$(BUILT): $(INSTALLED) $(SOURCES) package.json tsconfig.json
	npm run --silent build

$(INSTALLED): package-lock.json
	npm ci --include=dev --ignore-scripts --no-audit --no-fund
