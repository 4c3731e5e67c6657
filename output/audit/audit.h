/* An audit as output. */
#ifndef OUTPUT_AUDIT_AUDIT_H
#define OUTPUT_AUDIT_AUDIT_H

#include "output/markup.h"
#include "validate/audit/audit.h"

/* `title` is like "log.csv against shop.yaml". */
enum status show_audit(const struct audit *audit, const char *title, const struct output *to,
                       struct error *error) MUST_CHECK;

#endif
