# The table of runtime/mpi on its own, with messages cut into tiny pieces: as built, and without Zoltan.
COMM_CHECK_SOURCES := tests/mpi/tools/comm_check.c $(addprefix runtime/mpi/,world.c abort.c)

$(BUILD)/tests/comm-check: $(filter %_zoltan.c,$(MPI_SOURCES))
$(BUILD)/tests/comm-check-without-zoltan: runtime/mpi/without_zoltan.c
$(BUILD)/tests/comm-check $(BUILD)/tests/comm-check-without-zoltan: $(COMM_CHECK_SOURCES) runtime/mpi/world.h \
        $(BUILD)/libsphc.a
	@mkdir -p $(@D)
	$(LINK) $(PROJECT_FLAGS) $(INCLUDES) $(MPI_INCLUDES) -DSPH_PIECE_BYTES=44 $(filter %.c,$^) $(filter %.a,$^) \
	    $(MPI_LIBS) -lm -o $@

.PHONY: mpich-runtime
mpich-runtime:
	@$(MAKE) --no-print-directory $(BUILD)/mpich/libsphc-mpi.a BUILD=$(BUILD)/mpich MPI=mpich

ifneq ($(strip $(MPI_LIBS)),)
check-mpi/test_launching: $(BUILD)/tests/comm-check
check-mpi/test_other_mpis: $(BUILD)/tests/comm-check-without-zoltan \
    $(shell pkg-config --exists mpich 2>/dev/null && echo mpich-runtime)
endif
