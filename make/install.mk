# The libraries, installation under DESTDIR and PREFIX, and the Debian package.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
SONAME := libtrivet.so.$(firstword $(subst ., ,$(VERSION)))
SHARED := $(BUILD)/libtrivet.so.$(VERSION)
STATIC := $(BUILD)/libtrivet.a
MANUAL := $(BUILD)/trivet.1

LIBRARY_OBJECTS := $(call objects,$(wildcard library/*.c))
EXAMPLE_DATA := $(patsubst data/%,%,$(filter-out data/reference/%,$(shell find data -type f)))
EXAMPLE_CODE := $(shell find examples -type f)
DOCUMENTS := README.md $(shell find docs -type f)

ROOT = $(DESTDIR)$(PREFIX)
SHARE = $(ROOT)/share/trivet
DOC = $(ROOT)/share/doc/trivet
COMPLETION = $(ROOT)/share/bash-completion/completions/trivet

# So that a newly installed shared library is found. A staged or private install needs no cache.
LDCONFIG = if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" -eq 0 ] && \
	case "$(PREFIX)" in /usr | /usr/local) true ;; *) false ;; esac; then /sbin/ldconfig; fi

.PHONY: libraries install uninstall deb

libraries: $(SHARED) $(STATIC) ## build the shared and the static libtrivet

$(SHARED): $(LIBRARY_OBJECTS) $(CORE)
	@echo "LD $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--exclude-libs,ALL $^ $(LIBS) -o $@

# One object in which only the public names stay global, so that none can clash with a user's.
$(STATIC): $(LIBRARY_OBJECTS) $(CORE)
	@$(LD) -r -d $^ -o $(BUILD)/trivet.o
	@objcopy --wildcard --keep-global-symbol='trivet_*' $(BUILD)/trivet.o
	@rm -f $@
	@$(AR) rcs $@ $(BUILD)/trivet.o

$(MANUAL): packaging/manual $(PROGRAM)
	@$^ >$@

install: $(PROGRAM) $(SHARED) $(STATIC) $(MANUAL) ## install under DESTDIR and PREFIX (/usr/local)
	@install -D -m 755 $(PROGRAM) "$(ROOT)/bin/trivet"
	@install -D -m 644 include/trivet.h "$(ROOT)/include/trivet.h"
	@install -d "$(DESTDIR)$(LIBDIR)/pkgconfig"
	@install -m 644 $(SHARED) $(STATIC) "$(DESTDIR)$(LIBDIR)"
	@ln -sf $(notdir $(SHARED)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	@ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libtrivet.so"
	@sed 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|; s|@LIBS@|$(LIBS)|' \
		packaging/trivet.pc.in | install -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/trivet.pc"
	@install -D -m 644 $(MANUAL) "$(ROOT)/share/man/man1/trivet.1"
	@install -D -m 644 packaging/trivet.bash "$(COMPLETION)"
	@set -e; for file in $(EXAMPLE_DATA); do install -D -m 644 data/$$file "$(SHARE)/$$file"; done
	@set -e; for file in $(EXAMPLE_CODE); do install -D -m 644 $$file "$(SHARE)/$$file"; done
	@set -e; for file in $(DOCUMENTS); do install -D -m 644 $$file "$(DOC)/$$file"; done
	@$(LDCONFIG)
	@echo "Installed under $(ROOT)"

uninstall: ## remove what `make install` put there, and nothing else
	@rm -f "$(ROOT)/bin/trivet" "$(ROOT)/include/trivet.h" "$(ROOT)/share/man/man1/trivet.1" \
		"$(COMPLETION)"
	@for file in $(notdir $(SHARED) $(STATIC)) $(SONAME) libtrivet.so pkgconfig/trivet.pc; do \
		rm -f "$(DESTDIR)$(LIBDIR)/$$file"; done
	@for file in $(EXAMPLE_DATA) $(EXAMPLE_CODE); do rm -f "$(SHARE)/$$file"; done
	@for file in $(DOCUMENTS); do rm -f "$(DOC)/$$file"; done
	@for folder in "$(SHARE)" "$(DOC)"; do \
		[ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; done
	@$(LDCONFIG)

deb: $(PROGRAM) ## build a Debian package in build/
	@rm -rf $(BUILD)/deb
	@$(MAKE) --no-print-directory install DESTDIR=$(BUILD)/deb PREFIX=/usr \
		LIBDIR=/usr/lib/$$($(CC) -print-multiarch)
	@install -D -m 644 -t $(BUILD)/deb/usr/lib/python3/dist-packages/trivet $(PYTHON_FILES)
	@packaging/deb $(BUILD)/deb $(VERSION) $(BUILD)
