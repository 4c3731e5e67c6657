/* Audits a log that is given as a text. */
#ifndef TESTS_VALIDATE_AUDIT_EXPECT_H
#define TESTS_VALIDATE_AUDIT_EXPECT_H

#include "tests/support/support.h"
#include "validate/audit/audit.h"

/* `model` and `settings` are as for `load_model`. `audit_free` is due whatever this returns. */
enum status audit_of(const char *model, const char *settings, const char *log, struct audit *audit,
                     struct error *error) MUST_CHECK;

/* The first finding is a rule on that line, and its message holds `words`. */
void expect_rule(const char *model, const char *settings, const char *log, size_t line,
                 const char *words);

void expect_no_finding(const char *model, const char *settings, const char *log);

const struct audit_key *audit_key_at(const struct audit *audit, const char *path);

#endif
