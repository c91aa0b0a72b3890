# HDF5 is loaded when first used (h5_library.c), by the name and from the folder that a linker would record.
HDF5_SEARCH := $(shell PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 pkg-config --libs-only-L hdf5 2>/dev/null)
HDF5_FOLDER := $(patsubst -L%,%,$(firstword $(HDF5_SEARCH)))
HDF5_FILE := $(realpath $(HDF5_FOLDER)/libhdf5.so)
HDF5_NAME := $(shell objdump -p '$(HDF5_FILE)' 2>/dev/null | sed -n 's/^ *SONAME *//p')
$(BUILD)/runtime/io/hdf5/h5_library.o lint-runtime/io/hdf5/h5_library.c: \
    PROJECT_FLAGS += -DSPH_HDF5_FOLDER='"$(dir $(HDF5_FILE))"' -DSPH_HDF5_NAME='"$(or $(HDF5_NAME),libhdf5.so)"'
$(BUILD)/runtime/io/hdf5/h5_library.o: $(HDF5_FILE)
