# Installing and packaging. The scripts get their paths from the environment, so any name is safe.
PREFIX ?= /usr/local
.PHONY: have-build-tools install uninstall dist deb

have-build-tools:
	@sh compiler/packaging/need-packages.sh --check
$(BUILD)/compiler/front/parser.c $(BUILD)/compiler/front/parser.h: | have-build-tools

install uninstall: export SPHC_PREFIX = $(PREFIX)
install uninstall: export SPHC_DESTDIR = $(DESTDIR)
install: export SPHC_PYTHON = $(PYTHON)

install: all
	@sh compiler/packaging/install.sh install '$(BUILD)' '$(VERSION)' '$(strip $(RUNTIME_LIBS))'

uninstall:
	@sh compiler/packaging/install.sh uninstall

dist:
	@sh compiler/packaging/package.sh dist '$(BUILD)' '$(VERSION)'

deb: dist
	@sh compiler/packaging/need-packages.sh build deb
	@sh compiler/packaging/package.sh deb '$(BUILD)' '$(VERSION)'
