# `make fuzz` runs each fuzzer for FUZZ_SECONDS; `make fuzz-NAME` runs one.
# Inputs that reach new code gather in $(BUILD)/fuzz/corpus, and those that fail in $(BUILD)/fuzz/failed.
FUZZ_SECONDS ?= 120
FUZZERS := syntax source csv stl obj ply table
FUZZ := $(BUILD)/fuzz

.PHONY: fuzz $(FUZZERS:%=fuzz-%) fuzz-seeds

fuzz:
	@sh compiler/packaging/need-packages.sh build fuzz
	@for fuzzer in $(FUZZERS); do $(MAKE) --no-print-directory fuzz-$$fuzzer || exit 1; done

$(FUZZERS:%=fuzz-%): FORMAT = $(subst syntax,source,$*)
$(FUZZERS:%=fuzz-%): fuzz-%: fuzz-seeds
	@$(MAKE) --no-print-directory -s -j$(JOBS) $(FUZZ)/fuzz_$* BUILD=$(FUZZ) CC=clang CFLAGS='-O1 -g' \
	    SANITIZE='$(SANITIZERS) -fsanitize=fuzzer-no-link'
	@echo 'Fuzzing $* for $(FUZZ_SECONDS) s; the log is $(FUZZ)/$*.log'
	@$(FUZZ)/fuzz_$* $(FUZZ)/corpus/$* tests/fuzz/seeds/$(FORMAT) -dict=tests/fuzz/$(FORMAT).dict \
	    -max_len=8192 -timeout=30 -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=$(FUZZ)/failed/$*- \
	    >$(FUZZ)/$*.log 2>&1 || { tail -n 80 $(FUZZ)/$*.log; exit 1; }
	@tail -n 1 $(FUZZ)/$*.log

# Each scheme alone, and each case after a scheme.
fuzz-seeds:
	@mkdir -p $(FUZZERS:%=$(FUZZ)/corpus/%) $(FUZZ)/failed
	@cp schemes/*.sph $(FUZZ)/corpus/source
	@for case in examples/*.sph; do cat schemes/wcsph.sph $$case >$(FUZZ)/corpus/source/$${case##*/}; done

$(BUILD)/fuzz_syntax $(BUILD)/fuzz_source $(BUILD)/fuzz_table: $(LIBRARIES)
$(addprefix $(BUILD)/fuzz_,csv stl obj ply): $(BUILD)/libsphc.a
$(FUZZERS:%=$(BUILD)/fuzz_%): $(BUILD)/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o
	$(LINK) -fsanitize=fuzzer $^ -ljansson -pthread $(RUNTIME_LIBS) -o $@
