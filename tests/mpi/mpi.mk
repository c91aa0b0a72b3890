# The table of runtime/mpi on its own, with messages cut into tiny pieces.
COMM_CHECK_SOURCES := tests/mpi/tools/comm_check.c $(filter-out %/main.c,$(MPI_SOURCES))

$(BUILD)/tests/comm-check: $(COMM_CHECK_SOURCES) runtime/mpi/world.h $(BUILD)/libsphc.a
	@mkdir -p $(@D)
	$(LINK) $(PROJECT_FLAGS) $(INCLUDES) $(MPI_INCLUDES) -DSPH_PIECE_BYTES=44 $(filter-out %.h,$^) $(MPI_LIBS) -lm -o $@

ifneq ($(strip $(MPI_LIBS)),)
check-mpi/test_launching: $(BUILD)/tests/comm-check
endif
