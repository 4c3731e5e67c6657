# Every study in data/studies becomes a folder of tables and charts, with a page that holds them.

STUDIES := $(wildcard data/studies/*.yaml)

.PHONY: tables

tables: | $(AFTER_DEPS) ## regenerate the studies' tables and figures in build/tables/
	@$(MAKE) --no-print-directory -j$(JOBS) all
	@set -e; for study in $(STUDIES); do \
		$(PROGRAM) report $$study -o $(BUILD)/tables/$$(basename $$study .yaml); done
