# Every bench/bench_NAME.c is one program; other files there are shared by them.
# `make bench ONLY=chain` runs the matching programs.

BENCH_SOURCES := $(wildcard bench/bench_*.c)
BENCH_HELPERS := $(call objects,$(filter-out $(BENCH_SOURCES),$(wildcard bench/*.c)) \
	tests/support/load.c)
BENCH_PROGRAMS := $(foreach source,$(BENCH_SOURCES),\
	$(if $(findstring $(or $(ONLY),/),$(source)),$(BUILD)/$(source:.c=)))

.PHONY: bench bench-programs

$(BUILD)/bench/%: $(BUILD)/obj/bench/%.o $(BENCH_HELPERS) $(CORE)
	@mkdir -p $(@D)
	@$(LINK) $^ $(LIBS) -o $@

bench-programs: $(BENCH_PROGRAMS)

bench: $(BENCH_PROGRAMS) ## time the three methods against a plain simulation loop
	@set -e; for program in $^; do OPENBLAS_NUM_THREADS=1 $$program; done
