# Debian packages. Only the missing ones are installed, with sudo for a user who is not root.

# Each library by its name in pkg-config, and the package that holds it.
LIBRARY_PACKAGES := lapacke:liblapacke-dev gsl:libgsl-dev openblas:libopenblas-pthread-dev \
	yaml-0.1:libyaml-dev jansson:libjansson-dev expat:libexpat1-dev
PACKAGES := gcc libc6-dev pkg-config $(foreach pair,$(LIBRARY_PACKAGES),$(lastword $(subst :, ,$(pair)))) \
	libcmocka-dev g++ parallel dpkg-dev locales git python3 python3-pip python3-venv \
	python3-setuptools python3-wheel python3-pytest python3-pandas python3-simpy3
LINT_PACKAGES := clang-format clang-tidy libomp-dev shellcheck flake8 mypy

# Whatever is compiled waits for `deps` when both are asked for, also under -j.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.PHONY: deps deps-lint check-deps

deps: ## install the Debian packages that building and testing need
	@make/install-packages $(PACKAGES)

deps-lint: ## install the linters
	@make/install-packages $(LINT_PACKAGES)

check-deps: ## name the packages that building needs and that are missing
	@missing=; \
	command -v $(firstword $(CC)) >/dev/null || missing=" gcc libc6-dev"; \
	command -v pkg-config >/dev/null || missing="$$missing pkg-config"; \
	for pair in $(LIBRARY_PACKAGES); do \
		pkg-config --exists $${pair%:*} 2>/dev/null || missing="$$missing $${pair#*:}"; done; \
	[ -z "$$missing" ] || { echo "System packages are missing. On Debian:" \
		"sudo apt-get install$$missing" >&2; exit 1; }
