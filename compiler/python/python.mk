# The Python module, in $(BUILD)/python. It calls C through ctypes, so building it needs no Python.
MODULE := $(BUILD)/python/sphc
MODULE_FILES := $(patsubst compiler/python/sphc/%,$(MODULE)/%,$(wildcard compiler/python/sphc/*.py)) $(MODULE)/py.typed

all: $(MODULE_FILES) $(MODULE)/libframes.so

$(MODULE_FILES): $(MODULE)/%: compiler/python/sphc/% Makefile
	@mkdir -p $(@D)
	sed 's/@VERSION@/$(VERSION)/' $< >$@

$(MODULE)/libframes.so: $(BUILD)/runtime/api/loading.o $(BUILD)/libsphc.a
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,--exclude-libs,ALL,--as-needed $^ $(RUNTIME_LIBS) -o $@
