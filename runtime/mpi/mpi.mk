# libsphc-mpi.a, which gives a solver another `main`. It is built if Open MPI and Zoltan are installed;
# MPI=0 leaves it out. For an MPI in another place, set MPI_FLAGS and MPI_LIBS.
ifeq ($(origin MPI_LIBS),undefined)
ZOLTAN_HEADER := $(wildcard /usr/include/trilinos/zoltan.h)
OPEN_MPI_LIBS := $(if $(ZOLTAN_HEADER),$(shell pkg-config --libs ompi-c 2>/dev/null))
MPI_LIBS := $(if $(OPEN_MPI_LIBS),-ltrilinos_zoltan $(OPEN_MPI_LIBS))
MPI_FLAGS ?= $(if $(OPEN_MPI_LIBS),$(shell pkg-config --cflags ompi-c) -I$(dir $(ZOLTAN_HEADER)))
endif
ifeq ($(MPI),0)
override MPI_LIBS :=
endif

MPI_SOURCES := $(call sources,runtime/mpi)
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(MPI_FLAGS))

$(call objects,$(MPI_SOURCES)): private INCLUDES += $(MPI_INCLUDES)
$(MPI_SOURCES:%=lint-%): LINT_FLAGS = $(MPI_INCLUDES)
$(BUILD)/libsphc-mpi.a: $(call objects,$(MPI_SOURCES))

ifneq ($(strip $(MPI_LIBS)),)
all: $(BUILD)/libsphc-mpi.a
else
# sphc takes the archive as the sign that it has MPI.
.PHONY: without-mpi
all: without-mpi
without-mpi:
	@rm -f $(BUILD)/libsphc-mpi.a
endif
