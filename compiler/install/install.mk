# Installing and packaging.
.PHONY: have-build-tools

have-build-tools:
	@sh compiler/install/need-packages.sh --check
$(BUILD)/compiler/front/parser.c $(BUILD)/compiler/front/parser.h: | have-build-tools
