# The programs in tests/calibration/ are quick tests. Given a number of seeds, they measure in
# earnest and print the tables of docs/methods/verdicts.md. `make calibrate ONLY=power` runs one of them.

SEEDS ?= 1000
CALIBRATIONS := $(foreach source,$(wildcard tests/calibration/test_*.c),\
	$(if $(findstring $(or $(ONLY),/),$(source)),$(BUILD)/$(source:.c=)))

.PHONY: calibrate

calibrate: $(CALIBRATIONS) ## measure coverage, false alarms and power over many seeds
	@status=0; for program in $^; do \
		OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive $$program $(SEEDS) || status=1; \
	done; exit $$status
