# What the driver must know of this build to compile and link solvers as the runtime was.
# Nettle gives SHA-256 and base64.
DRIVER_LIBS := -lnettle
$(BUILD)/sphc $(BUILD)/tests/%: private RUNTIME_LIBS += $(DRIVER_LIBS)

BUILD_FACTS := $(BUILD)/compiler/build_facts.h
define_fact = printf '\#define %s "%s"\n' $(1) $(call quoted,$(subst ",\",$(subst \,\\,$(strip $(2)))))

$(BUILD_FACTS): always | have-build-tools
	@$(call write_if_changed, \
	    $(call define_fact,SPHC_ROOT_FROM_BUILD,$(shell realpath -m --relative-to='$(BUILD)' .)); \
	    $(call define_fact,SPHC_RUNTIME_LIBS,$(RUNTIME_LIBS)); \
	    $(call define_fact,SPHC_SANITIZE,$(SANITIZE)))

FACT_READERS := compiler/tool/base/resources.c compiler/tool/build/toolchain.c
$(call objects,$(FACT_READERS)) $(FACT_READERS:%=lint-%): $(BUILD_FACTS)
