/* What each kind of section offers. Each has a file in this folder. */
#ifndef REPORT_SECTIONS_KINDS_H
#define REPORT_SECTIONS_KINDS_H

#include "report/field.h"
#include "report/page.h"

struct section_kind {
    const char *name;
    const char *const *keys; /* ends with NULL */
    enum status (*run)(struct section *section, struct error *error);
};

#define SECTION_KEYS "kind", "title", "text"

extern const struct section_kind section_sweep, section_published, section_intervals,
    section_bounds, section_samples, section_steps, section_trace;

#endif
