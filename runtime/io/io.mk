# HDF5 is found under HDF5_DIR, as a cluster's module sets it, or else by pkg-config.
HDF5_HEADER := $(if $(HDF5_DIR),$(wildcard $(HDF5_DIR)/include/hdf5.h))
HDF5_FILE := $(if $(HDF5_HEADER),$(firstword $(realpath $(HDF5_DIR)/lib/libhdf5.so $(HDF5_DIR)/lib64/libhdf5.so)))
ifneq ($(HDF5_FILE),)
# The header of a parallel HDF5 includes mpi.h.
HDF5_IS_PARALLEL := $(shell grep -s '^.define H5_HAVE_PARALLEL 1' '$(HDF5_DIR)/include/H5pubconf.h')
HDF5_FLAGS = -isystem $(HDF5_DIR)/include $(if $(HDF5_IS_PARALLEL),$(MPI_INCLUDES))
have-build-tools: export SPHC_HAS_HDF5 = 1
else
$(if $(HDF5_DIR),$(warning HDF5_DIR=$(HDF5_DIR) lacks include/hdf5.h or lib/libhdf5.so; asking pkg-config instead))
HDF5_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags hdf5 2>/dev/null))
HDF5_SEARCH := $(shell PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 pkg-config --libs-only-L hdf5 2>/dev/null)
HDF5_FILE := $(realpath $(patsubst -L%,%,$(firstword $(HDF5_SEARCH)))/libhdf5.so)
endif

# It is loaded when first used (h5_library.c), by the name and from the folder that a linker would record.
HDF5_NAME := $(shell objdump -p '$(HDF5_FILE)' 2>/dev/null | sed -n 's/^ *SONAME *//p')
$(BUILD)/runtime/io/hdf5/h5_library.o lint-runtime/io/hdf5/h5_library.c: \
    PROJECT_FLAGS += -DSPH_HDF5_FOLDER='"$(dir $(HDF5_FILE))"' -DSPH_HDF5_NAME='"$(or $(HDF5_NAME),libhdf5.so)"'

# Dependency files leave out system headers, so this names the HDF5 that the objects were built for.
$(BUILD)/hdf5-path: always
	@$(call write_if_changed,printf '%s\n' $(call quoted,$(HDF5_FILE)))
$(call objects,$(call sources,runtime/io)): $(BUILD)/hdf5-path $(HDF5_FILE)
