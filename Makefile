# `make` builds build/sphc and its runtime. `make help` lists the other targets.
VERSION := 0.1.0
BUILD ?= build
CFLAGS ?= -O2 -g
SANITIZE ?=
PYTHON ?= $(or $(wildcard /usr/bin/python3),python3)
JOBS := $(shell nproc)

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wvla
PROJECT_FLAGS = -std=c11 -D_GNU_SOURCE -DSPHC_VERSION='"$(VERSION)"' $(WARNINGS) -ffp-contract=off -fno-math-errno
# What a solver links besides libsphc.a.
RUNTIME_LIBS = -ldl -lm
INCLUDES = -Icompiler -Iruntime -Iruntime/include -I$(BUILD)/compiler $(HDF5_FLAGS)
COMPILE = $(CC) $(PROJECT_FLAGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(SANITIZE) -fPIC -MMD -MP
LINK = $(CC) $(CFLAGS) $(SANITIZE) $(LDFLAGS)

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
quoted = '$(subst ','\'',$(1))'
# Saves what the commands print. The target keeps its time while that stays the same, so nothing is rebuilt.
write_if_changed = mkdir -p $(@D) && { $(1); } >$@.$$$$ && if cmp -s $@.$$$$ $@; then rm $@.$$$$; else mv $@.$$$$ $@; fi

GRAMMAR_OBJECTS := $(BUILD)/compiler/front/parser.o $(BUILD)/compiler/front/lexer.o
COMPILER_OBJECTS := $(call objects,$(filter-out compiler/tool/commands/main.c,$(call sources,compiler))) $(GRAMMAR_OBJECTS)
RUNTIME_OBJECTS := $(call objects,$(filter-out runtime/mpi/%,$(call sources,runtime)))
LIBRARIES := $(BUILD)/libcompiler.a $(BUILD)/libsphc.a

.PHONY: all always demo generated clean help
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/sphc $(BUILD)/libsphc.a

$(BUILD)/sphc: $(BUILD)/compiler/tool/commands/main.o $(LIBRARIES)
	$(LINK) $^ -ljansson -pthread -Wl,--as-needed $(RUNTIME_LIBS) -o $@

$(BUILD)/libcompiler.a: $(COMPILER_OBJECTS)
$(BUILD)/libsphc.a: $(RUNTIME_OBJECTS)
$(BUILD)/%.a:
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/%.o: %.c | $(BUILD)/compiler/front/parser.h
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/compiler/front/parser.c $(BUILD)/compiler/front/parser.h &: compiler/front/parser.y
	@mkdir -p $(@D)
	bison -Wall -Werror --header=$(@D)/parser.h -o $(@D)/parser.c $<

$(BUILD)/compiler/front/lexer.c: compiler/front/lexer.l $(BUILD)/compiler/front/parser.h
	flex -o $@ $<

# The skeletons of flex and bison are not written for these warnings.
$(GRAMMAR_OBJECTS): %.o: %.c
	$(COMPILE) -Wno-conversion -Wno-sign-compare -Wno-unused-but-set-variable -c $< -o $@

demo:
	@sh compiler/packaging/need-packages.sh build
	@$(MAKE) --no-print-directory -s -j$(JOBS) all
	$(BUILD)/sphc run schemes/l_ipst_c.sph examples/taylor_green.sph

generated: all
	@mkdir -p generated
	@for scheme in $(basename $(notdir $(wildcard schemes/*.sph))); do \
	    $(BUILD)/sphc emit $$scheme --dim 2 -o generated/$$scheme.c || exit 1; done

clean:
	rm -rf $(BUILD)

help:
	@echo 'make            build $(BUILD)/sphc, and the Python module in $(BUILD)/python'
	@echo 'make demo       run the Taylor-Green vortex; installs missing Debian packages'
	@echo 'make test       the tests, also under sanitizers; installs missing Debian packages'
	@echo 'make lint       clang-format, clang-tidy, warnings as errors, flake8 and mypy'
	@echo 'make bench      speed and memory beside the peers (YARDSTICK=folder)'
	@echo 'make validate   remake the pages in docs/validation (PARTS=names, FULL=1)'
	@echo 'make fuzz       fuzz the parser and the file readers'
	@echo 'make generated  remake generated/'
	@echo 'make install    with PREFIX and DESTDIR; also uninstall, dist, deb and check-packages'

include $(wildcard compiler/*/*.mk runtime/*/*.mk) tests/tests.mk $(wildcard tests/*/*.mk)
-include $(shell find $(BUILD)/compiler $(BUILD)/runtime $(BUILD)/tests -name '*.d' 2>/dev/null)
