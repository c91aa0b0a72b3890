# `make bench` prints Markdown tables of speed and memory. YARDSTICK names the folder of the peers, PARTS
# chooses parts, REPEATS sets the runs behind each median, and QUICK=1 only tries it all at tiny sizes.
YARDSTICK ?= $(wildcard ../shared/yardstick)
.PHONY: bench

bench:
	@sh compiler/packaging/need-packages.sh build bench
	@$(MAKE) --no-print-directory -s -j$(JOBS) all $(BUILD)/tests/reference-timer
	@PYTHONDONTWRITEBYTECODE=1 $(PYTHON) tests/bench --build '$(BUILD)' \
	    $(if $(YARDSTICK),--yardstick '$(YARDSTICK)') $(if $(REPEATS),--repeats '$(REPEATS)') \
	    $(if $(filter 1,$(QUICK)),--quick) $(PARTS)
