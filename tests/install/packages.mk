.PHONY: check-packages

check-packages:
	@sh compiler/packaging/need-packages.sh build test deb
	@PYTHONDONTWRITEBYTECODE=1 OMP_WAIT_POLICY=passive $(PYTHON) -m unittest -v tests/install/packages.py

$(BUILD)/tests/install/test_machines: $(BUILD)/tests/driver/mock.o
