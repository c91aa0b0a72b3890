# Each tests/AREA/test_NAME.c is a cmocka program, linked with the other C files of its folder.
# Each tests/AREA/test_NAME.py is a unittest module. `make check-AREA/test_NAME` runs one.
PYTHON ?= /usr/bin/python3
C_TESTS := $(patsubst tests/%.c,%,$(wildcard tests/*/test_*.c))
PYTHON_TESTS := $(patsubst tests/%.py,%,$(wildcard tests/*/test_*.py))
SANITIZED_TESTS := $(filter unit/% diagnostics/% inputs/%,$(C_TESTS))
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
TEST_ENVIRONMENT = SPHC='$(abspath $(BUILD))/sphc' SPHC_CACHE='$(abspath $(BUILD))/cache' \
    OMP_WAIT_POLICY=passive PYTHONDONTWRITEBYTECODE=1
INCLUDES += -Itests

.PHONY: test check check-sanitized lint format

companions = $(call objects,$(filter-out $(1)test_%,$(wildcard $(1)*.c)))

.SECONDEXPANSION:
$(C_TESTS:%=$(BUILD)/tests/%): $(BUILD)/tests/%: $(BUILD)/tests/%.o $$(call companions,tests/$$(dir $$*)) \
        $(call companions,tests/support/) $(LIBRARIES)
	$(LINK) $^ -lcmocka -ljansson -pthread $(RUNTIME_LIBS) -o $@

$(C_TESTS:%=check-%): check-%: $(BUILD)/tests/% all
	@$(TEST_ENVIRONMENT) $<

$(PYTHON_TESTS:%=check-%): check-%: all
	@$(TEST_ENVIRONMENT) $(PYTHON) -m unittest tests/$*.py

check: $(C_TESTS:%=check-%) $(PYTHON_TESTS:%=check-%)
check-sanitized: $(SANITIZED_TESTS:%=check-%)

test:
	@sh compiler/packaging/need-packages.sh build test
	@$(MAKE) --no-print-directory -s -j$(JOBS) -Otarget check
	@echo 'Again, under AddressSanitizer and UBSan:'
	@$(MAKE) --no-print-directory -s -j$(JOBS) -Otarget check-sanitized \
	    BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g' SANITIZE='$(SANITIZERS)'

LINTED := $(sort $(shell find compiler runtime tests examples -name '*.[ch]'))

format:
	clang-format -i $(LINTED)

lint:
	@sh compiler/packaging/need-packages.sh build test lint
	clang-format --dry-run -Werror $(LINTED)
	@$(MAKE) --no-print-directory -s -j$(JOBS) -Otarget -k $(patsubst %,lint-%,$(filter %.c,$(LINTED)))

# The analyser follows fewer paths than by default, which would take most of the time allowed for CI.
ANALYSER_BUDGET := -Xclang -analyzer-config -Xclang max-nodes=10000

# clang-tidy reports Clang's warnings too. `make lint-PATH.c` checks one file.
$(patsubst %,lint-%,$(filter %.c,$(LINTED))): lint-%: % $(BUILD)/compiler/front/parser.h
	@gcc $(PROJECT_FLAGS) $(INCLUDES) $(LINT_FLAGS) -Werror -fsyntax-only $<
	@output=$$(clang-tidy --quiet --checks='clang-diagnostic-*' $< -- $(PROJECT_FLAGS) $(INCLUDES) $(LINT_FLAGS) \
	    $(ANALYSER_BUDGET) 2>&1) || { echo "$$output"; exit 1; }
