# Debian packages. Only the missing ones are installed, with sudo for a user who is not root.

PACKAGES := gcc libc6-dev pkg-config libgsl-dev liblapacke-dev libopenblas-pthread-dev \
	libyaml-dev libjansson-dev libexpat1-dev libcmocka-dev g++ parallel dpkg-dev locales
LINT_PACKAGES := clang-format clang-tidy libomp-dev shellcheck

# Whatever is compiled waits for `deps` when both are asked for, also under -j.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.PHONY: deps deps-lint

deps: ## install the Debian packages that building and testing need
	@make/install-packages $(PACKAGES)

deps-lint: ## install the linters
	@make/install-packages $(LINT_PACKAGES)
