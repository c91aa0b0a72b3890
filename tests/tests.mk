# Each tests/AREA/test_NAME.c is a cmocka program, linked with the other C files of its folder.
# Each tests/AREA/test_NAME.py is a unittest module. `make check-AREA/test_NAME` runs one.
# What a test printed, its counts and its seconds are kept in $(BUILD)/results.
C_TESTS := $(patsubst tests/%.c,%,$(wildcard tests/*/test_*.c))
PYTHON_TESTS := $(patsubst tests/%.py,%,$(wildcard tests/*/test_*.py))
SANITIZED_TESTS := $(filter unit/% diagnostics/% inputs/%,$(C_TESTS))
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
TEST_ENVIRONMENT = SPHC='$(abspath $(BUILD))/sphc' SPHC_CACHE='$(abspath $(BUILD))/cache' SPHC_CACHE_MB=1000 \
    OMP_WAIT_POLICY=passive PYTHONDONTWRITEBYTECODE=1
INCLUDES += -Itests

# The slow areas start first, so that no core is left alone with one at the end.
SLOW_AREAS := docs core walls operators verify reference validation io mpi
ALL_TESTS := $(foreach area,$(SLOW_AREAS),$(filter $(area)/%,$(PYTHON_TESTS) $(C_TESTS))) \
    $(filter-out $(SLOW_AREAS:%=%/%),$(PYTHON_TESTS) $(C_TESTS))

.PHONY: test check check-sanitized sanitized

RUN_TEST = $(TEST_ENVIRONMENT) sh tests/record.sh $(BUILD)/results/$*

companions = $(call objects,$(filter-out $(1)test_%,$(wildcard $(1)*.c)))

.SECONDEXPANSION:
$(C_TESTS:%=$(BUILD)/tests/%): $(BUILD)/tests/%: $(BUILD)/tests/%.o $$(call companions,tests/$$(dir $$*)) \
        $(call companions,tests/support/) $(LIBRARIES)
	$(LINK) $(filter-out %.a,$^) $(filter %.a,$^) -lcmocka -ljansson -pthread $(RUNTIME_LIBS) -o $@

$(C_TESTS:%=check-%): check-%: $(BUILD)/tests/% all
	@$(RUN_TEST) $<

$(PYTHON_TESTS:%=check-%): check-%: all
	@PYTHONPATH='$(abspath $(BUILD))/python' $(RUN_TEST) $(PYTHON) -m unittest tests/$*.py

check: $(ALL_TESTS:%=check-%)
check-sanitized: $(SANITIZED_TESTS:%=check-%)

sanitized:
	@$(MAKE) --no-print-directory check-sanitized BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g' SANITIZE='$(SANITIZERS)'

test:
	@sh compiler/packaging/need-packages.sh build test
	@rm -rf $(BUILD)/results $(BUILD)/sanitized/results
	@$(MAKE) --no-print-directory -s -k -j$(JOBS) -Otarget sanitized check; status=$$?; \
	    sh tests/tally.sh $(ALL_TESTS:%=$(BUILD)/results/%) $(SANITIZED_TESTS:%=$(BUILD)/sanitized/results/%) && \
	    exit $$status

include tests/lint.mk
