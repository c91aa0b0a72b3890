# `build/tests/reference-timer SCHEME N STEPS` times a plain-C reference.
$(BUILD)/tests/reference-timer: $(BUILD)/tests/reference/timer/main.o $(call companions,tests/reference/)
	$(LINK) $^ -lm -o $@

check-reference/test_references: $(BUILD)/tests/reference-timer
