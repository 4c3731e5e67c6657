# Every tests/fuzz/fuzz_NAME.c is a libFuzzer program, seeded with the files in data/.
# `make fuzz ONLY=model FUZZ_SECONDS=600` runs the matching ones. Findings land in build/fuzz/.

FUZZ_SECONDS ?= 30
FUZZ_PACKAGES := clang libclang-rt-dev libomp-dev
FUZZERS := $(foreach source,$(wildcard tests/fuzz/fuzz_*.c),\
	$(if $(findstring $(or $(ONLY),/),$(source)),$(BUILD)/$(notdir $(source:.c=))))
FUZZ_SEEDS := data/models data/tables data/samples data/studies tests/fuzz/seeds tests/model/jmt

.PHONY: fuzz fuzzers

$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(BUILD)/obj/tests/support/load.o \
		$(filter-out %/main.o,$(CLI_OBJECTS)) $(CORE)
	@$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

fuzzers: $(FUZZERS)
	@set -e; for fuzzer in $^; do \
		mkdir -p $$fuzzer.corpus; \
		OPENBLAS_NUM_THREADS=1 $$fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=20 \
			-artifact_prefix=$$fuzzer- $$fuzzer.corpus $(wildcard $(FUZZ_SEEDS)) 2>$$fuzzer.log || \
			{ tail -n 60 $$fuzzer.log; exit 1; }; \
		echo "$$fuzzer: $$(tail -n 1 $$fuzzer.log)"; \
	done

fuzz: ## fuzz the readers of models, results, samples and studies
	@make/install-packages $(FUZZ_PACKAGES)
	@$(MAKE) --no-print-directory -j$(JOBS) fuzzers BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g' \
		WARNINGS=-w SANITIZE='$(SANITIZERS) -fsanitize=fuzzer-no-link'
