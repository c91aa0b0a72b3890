# `make validate` remakes the pages in docs/validation. The settings are explained in docs/validation.md.
.PHONY: validate

validate:
	@sh compiler/packaging/need-packages.sh build test validate
	@$(MAKE) --no-print-directory -s -j$(JOBS) all
	@$(TEST_ENVIRONMENT) $(PYTHON) tests/validation --cache '$(BUILD)/validation' --jobs $(JOBS) \
	    $(if $(filter 1,$(FULL)),--full) $(if $(filter 1,$(FRESH)),--fresh) $(if $(filter 1,$(QUICK)),--quick) \
	    $(if $(filter 1,$(STALE)),--stale) $(if $(filter 0,$(ASSEMBLE)),--no-assemble) $(PARTS)
