# Each source leaves a stamp when clang-tidy passes it, so a second run looks only at what changed.
# `make lint ONLY=sim/` limits clang-tidy to the matching files.

C_FILES := $(shell find $(FOLDERS) cli include tests bench examples -name '*.[ch]')
SCRIPTS := $(shell grep -rlsE '^.(!/bin/| shellcheck shell=)(ba)?sh' .ci make tests bench examples packaging)
TIDY_STAMPS := $(foreach file,$(filter %.c,$(C_FILES)),\
	$(if $(findstring $(or $(ONLY),/),$(file)),$(BUILD)/tidy/$(file).ok))

.PHONY: lint tidy format independence

$(BUILD)/tidy/%.ok: % .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(LANGUAGE) $(INCLUDES) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

tidy: $(TIDY_STAMPS)

lint: independence lint-python ## clang-format, clang-tidy, shellcheck, flake8 and mypy
	@clang-format --dry-run --Werror $(C_FILES)
	@shellcheck $(SCRIPTS)
	@$(MAKE) --no-print-directory -k -j$(JOBS) tidy

format: ## rewrite the C files in the house format
	@clang-format -i $(C_FILES)

independence: $(CORE_OBJECTS) $(CLI_OBJECTS) ## check who includes and who calls whom
	@make/check-includes
	@make/check-cycles $^
