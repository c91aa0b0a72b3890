# `make lint` checks the layout of all C, then each C file, then the Python. `make lint-PATH.c` checks one file.
.PHONY: lint lint-python format

LINTED := $(sort $(shell find compiler runtime tests examples -name '*.[ch]'))
LINTED_PYTHON = $(filter-out $(shell grep -v '^\#' tests/unlinted-python.txt), \
    $(sort $(shell find compiler runtime tests examples docs -name '*.py')))

format:
	clang-format -i $(LINTED)

lint:
	@sh compiler/packaging/need-packages.sh build test lint
	clang-format --dry-run -Werror $(LINTED)
	@$(MAKE) --no-print-directory -s -j$(JOBS) -Otarget -k lint-python $(patsubst %,lint-%,$(filter %.c,$(LINTED)))

# Types are checked in the source alone, not in the tests.
lint-python:
	@$(PYTHON) -m flake8 --max-line-length 120 $(LINTED_PYTHON)
	@MYPYPATH=compiler/python $(PYTHON) -m mypy --strict --no-error-summary --cache-dir $(BUILD)/mypy \
	    $(filter-out tests/%,$(LINTED_PYTHON))

# The analyser follows fewer paths than by default, which would take most of the time allowed for CI.
ANALYSER_BUDGET := -Xclang -analyzer-config -Xclang max-nodes=10000

# clang-tidy reports Clang's warnings too.
$(patsubst %,lint-%,$(filter %.c,$(LINTED))): lint-%: % $(BUILD)/compiler/front/parser.h
	@gcc $(PROJECT_FLAGS) $(INCLUDES) $(LINT_FLAGS) -Werror -fsyntax-only $<
	@output=$$(clang-tidy --quiet --checks='clang-diagnostic-*' $< -- $(PROJECT_FLAGS) $(INCLUDES) $(LINT_FLAGS) \
	    $(ANALYSER_BUDGET) 2>&1) || { echo "$$output"; exit 1; }
