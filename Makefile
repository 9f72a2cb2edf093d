# Every target installs and builds what it needs, if that is missing or stale.
#   make eval [STUDY=name-or-path] [JOBS=n]
#   make bench [ONLY=simulation|compile|growth|start|workers|eval|baseline|pipelining|cached|scale]
#   make characterise [SUITE=name]
#   make fuzz [GENERATOR=csmith|own|loops|tasks] [SEED=n] [COUNT=n] [CONFIGS=random|all|everything|fusion|parallel] [VERIFY=0] [JOBS=n] [OUT=dir]

NPM := npm run --silent
INSTALLED := node_modules/.package-lock.json
BUILT := dist/libc.json
# Folders are listed too, so that removing a file makes the build stale.
SOURCES := $(shell find compiler simulator report harness -name test -prune -o -print)
# $(call option,--flag,VARIABLE) passes a variable on, if it is set.
option = $(if $($(2)),$(1) "$$$(2)")
EVAL := $(NPM) eval -- $(call option,--jobs,JOBS)
# What `make eval` runs without STUDY. results/index.html joins them.
STUDIES := ilp fusion granularity ilp-ablation
ALL_STUDIES := $(basename $(notdir $(wildcard configs/studies/*.json)))

export STUDY JOBS GENERATOR SEED COUNT CONFIGS OUT ONLY SUITE

.PHONY: eval eval-all check reference quick test test-long test-native test-browser test-paper test-slurm bench characterise fuzz build lint

eval: $(BUILT)
	@$(EVAL) $(if $(STUDY),"$$STUDY",$(STUDIES))

eval-all: $(BUILT)
	@$(EVAL) $(ALL_STUDIES)

# Checks the studies that have been run against results/reference.
check: $(BUILT)
	@node dist/harness/bin.js check results

# After a change that moves results on purpose.
reference: eval-all
	@rm -rf results/reference
	@for study in $(ALL_STUDIES); do \
		mkdir -p results/reference/$$study && \
		cp results/$$study/results.csv results/$$study/summary.csv results/reference/$$study || exit; \
	done

quick: $(BUILT)
	@$(EVAL) quick

test: $(BUILT)
	@$(NPM) test

# The slower tests that need only Node.
test-long: $(BUILT)
	@$(NPM) test:long

# Needs gcc, valgrind and Graphviz.
test-native: $(BUILT)
	@$(NPM) test:native

# Needs Chromium.
test-browser: $(BUILT)
	@$(NPM) test:browser

# Needs pdflatex with the acmart, IEEEtran and beamer classes, and Poppler's pdfinfo and pdffonts.
test-paper: $(BUILT)
	@$(NPM) test:paper

# Needs Slurm's daemons and commands. It starts and stops a cluster of its own.
test-slurm: $(BUILT)
	@$(NPM) test:slurm

# Compares with Cachegrind if valgrind and gcc are installed.
bench: $(BUILT)
	@$(NPM) bench -- $(if $(ONLY),"$$ONLY")

# Rewrites the tables of docs/suites.md and docs/machine.md. Needs gcc and valgrind.
characterise: $(BUILT)
	@$(NPM) characterise -- $(if $(SUITE),"$$SUITE")

# Needs gcc, and Csmith unless GENERATOR=own.
fuzz: $(BUILT)
	@$(NPM) fuzz -- $(call option,--generator,GENERATOR) $(call option,--seed,SEED) \
		$(call option,--count,COUNT) $(call option,--configs,CONFIGS) $(call option,--jobs,JOBS) \
		$(call option,--out,OUT) $(if $(filter 0,$(VERIFY)),--no-verify)

build: $(BUILT)

lint: $(INSTALLED)
	@$(NPM) lint
	@$(NPM) typecheck

$(BUILT): $(INSTALLED) $(SOURCES) package.json tsconfig.json
	npm run --silent build

$(INSTALLED): package-lock.json
	npm ci --include=dev --ignore-scripts --no-audit --no-fund
