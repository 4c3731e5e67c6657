# `make deps validate` and `make deps test` work on a new Debian machine. `make help` lists the rest.

VERSION := 1.0.0
BUILD ?= build
CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc)

FOLDERS := base formats model markov mva sim solve validate fit output report library
# A static link needs each library before those that it calls.
LIBRARIES := lapacke gsl openblas yaml-0.1 jansson expat

# Expanded inside recipes, so that `make deps TARGET` sees what `deps` has just installed.
# GSL's own slow CBLAS is left out in favour of OpenBLAS.
PKG = pkg-config --define-variable=GSL_CBLAS_LIB=
INCLUDES = -I. -Iinclude $(patsubst -I%,-isystem %,$(shell $(PKG) --cflags $(LIBRARIES)))
LIBS = $(shell $(PKG) --libs $(LIBRARIES)) -lm

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wvla -Wundef -Wwrite-strings -Wswitch-enum
# No contraction into fused multiply-adds: a seed gives the same digits on every processor.
LANGUAGE := -std=c11 -D_GNU_SOURCE -DTRIVET_VERSION='"$(VERSION)"' -fopenmp -ffp-contract=off \
	-fno-math-errno
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(WERROR) -fPIC -fvisibility=hidden $(INCLUDES) \
	$(CPPFLAGS) $(CFLAGS) $(SANITIZE)
LINK = $(CC) -fopenmp $(CFLAGS) $(SANITIZE) $(LDFLAGS)

sources = $(sort $(shell find $(1) -name '$(or $(2),*).c'))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
CORE_OBJECTS := $(call objects,$(call sources,$(FOLDERS)))
CLI_OBJECTS := $(call objects,$(call sources,cli) $(BUILD)/examples.c)
CORE := $(BUILD)/libcore.a
PROGRAM := $(BUILD)/trivet

.PHONY: all clean help
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAM) ## build build/trivet

include $(wildcard make/*.mk)

$(BUILD)/obj/%.o: %.c | $(AFTER_DEPS)
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/examples.c: make/embed-examples $(sort $(wildcard data/models/*.yaml))
	@mkdir -p $(@D)
	@$^ >$@

$(CORE): $(CORE_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(PROGRAM): $(CLI_OBJECTS) $(CORE)
	@echo "LD $@"
	@$(LINK) $^ $(LIBS) -o $@

clean: ## remove everything that was built
	rm -rf $(BUILD)

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile make/*.mk | expand -t 14

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
