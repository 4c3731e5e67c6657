/* Adding to an audit. A failed allocation is remembered in it, so the steps need no checks. */
#ifndef VALIDATE_AUDIT_RECORD_H
#define VALIDATE_AUDIT_RECORD_H

#include "validate/audit/audit.h"

const char *record_text(struct audit *audit, const char *format, ...) PRINTF_LIKE(2, 3);
void record_note(struct audit *audit, const char *format, ...) PRINTF_LIKE(2, 3);

/* These copy the texts. */
void record_finding(struct audit *audit, struct audit_finding finding);
void record_key(struct audit *audit, struct audit_key key);

#endif
