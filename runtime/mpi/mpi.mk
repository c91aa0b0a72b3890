# libsphc-mpi.a, which gives a solver another `main`. It is built if pkg-config knows Open MPI or MPICH.
# MPI=openmpi or MPI=mpich chooses, and MPI=0 leaves it out. For another MPI, set MPI_FLAGS and MPI_LIBS.
ifeq ($(origin MPI_LIBS),undefined)
MPI_CANDIDATES := $(or $(subst openmpi,ompi-c,$(filter openmpi mpich,$(MPI))),ompi-c mpich)
MPI_PACKAGE := $(firstword $(foreach name,$(MPI_CANDIDATES),$(shell pkg-config --exists $(name) 2>/dev/null && echo $(name))))
ifneq ($(MPI_PACKAGE),)
# Debian builds Zoltan for Open MPI alone.
ZOLTAN_HEADER := $(if $(filter ompi-c,$(MPI_PACKAGE)),$(wildcard /usr/include/trilinos/zoltan.h))
MPI_LIBS := $(if $(ZOLTAN_HEADER),-ltrilinos_zoltan) $(shell pkg-config --libs $(MPI_PACKAGE))
MPI_FLAGS ?= $(shell pkg-config --cflags $(MPI_PACKAGE)) $(addprefix -I,$(dir $(ZOLTAN_HEADER)))
else ifneq ($(filter openmpi mpich,$(MPI)),)
$(error MPI=$(MPI), but pkg-config does not know it; set PKG_CONFIG_PATH, or MPI_FLAGS and MPI_LIBS)
endif
endif
ifeq ($(MPI),0)
override MPI_LIBS :=
endif

UNUSED_PARTITIONER := runtime/mpi/$(if $(findstring zoltan,$(MPI_LIBS)),without,with)_zoltan.c
MPI_SOURCES := $(filter-out $(UNUSED_PARTITIONER),$(call sources,runtime/mpi))
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(MPI_FLAGS))

# What an MPI solver links besides the archives. sphc reads it.
$(BUILD)/libsphc-mpi.libs: always
	@$(call write_if_changed,printf '%s\n' $(call quoted,$(strip $(MPI_LIBS))))

$(call objects,$(MPI_SOURCES)): private INCLUDES += $(MPI_INCLUDES)
$(call objects,$(MPI_SOURCES)): $(BUILD)/libsphc-mpi.libs
$(addprefix lint-,$(call sources,runtime/mpi)): LINT_FLAGS = $(MPI_INCLUDES)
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
