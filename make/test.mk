# Every test_NAME.c under tests/ is one cmocka program, and the other files there are helpers that
# it may use. Every tests/python/test_NAME.py is one run of pytest.
# `make test ONLY=markov` runs the matching programs, and `SKIP="docs install"` leaves some out.

TEST_SOURCES := $(call sources,tests,test_*)
TEST_HELPERS := $(filter-out $(TEST_SOURCES) tests/fuzz/% tests/compatibility/%,\
	$(call sources,tests)) bench/unit_loop.c
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(TEST_SOURCES)) \
	$(patsubst %.py,$(BUILD)/%,$(wildcard tests/python/test_*.py))
CHOSEN_TESTS := $(strip $(foreach test,$(TEST_PROGRAMS),\
	$(if $(strip $(foreach part,$(SKIP),$(findstring $(part),$(test)))),,\
	$(if $(findstring $(or $(ONLY),/),$(test)),$(test)))))
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# tests/support/allocation.c stands between the code and these, to make any one call fail.
WRAPPED := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc

.PHONY: test test-programs sanitize

$(BUILD)/libtests.a: $(call objects,$(TEST_HELPERS)) $(filter-out %/main.o,$(CLI_OBJECTS))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/libtests.a $(CORE)
	@mkdir -p $(@D)
	@$(LINK) $(WRAPPED) $< -Wl,--start-group $(BUILD)/libtests.a $(CORE) -Wl,--end-group \
		$(LIBS) $(shell $(PKG) --libs cmocka) -o $@

# Python cannot load a library that was built with the sanitizers.
$(BUILD)/tests/python/%: tests/python/%.py make/test.mk $(if $(SANITIZE),,$(PYTHON_PACKAGE))
	@mkdir -p $(@D)
	@printf '#!/bin/sh\n%s\n' >$@ \
		'$(if $(SANITIZE),echo 1 skipped in 0s,exec make/run-pytest $(PYTHON) $(BUILD) $<)'
	@chmod +x $@

test-programs: $(PROGRAM) libraries $(CHOSEN_TESTS)

test: | $(AFTER_DEPS) ## build and run the tests
	@$(MAKE) --no-print-directory -j$(JOBS) test-programs
	@TRIVET=$(PROGRAM) make/run-tests $(JOBS) $(CHOSEN_TESTS)

sanitize: ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g1' \
		SANITIZE='$(SANITIZERS)'
