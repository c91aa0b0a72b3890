# These run under the sanitizers too, so they live in another folder.
$(BUILD)/tests/inputs/test_geometry $(BUILD)/tests/inputs/test_awkward_schemes: $(BUILD)/tests/core/runs.o
