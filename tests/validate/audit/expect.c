#include "tests/validate/audit/expect.h"

#include <string.h>

#include "tests/support/load.h"

enum status audit_of(const char *model, const char *settings, const char *log, struct audit *audit,
                     struct error *error) {
    struct model loaded;
    assert_ok(load_model(model, settings, &loaded, error), error);
    const enum status status = audit_text(&loaded, "log", log, strlen(log),
                                          &(struct audit_options){.alpha = 0.001}, audit, error);
    model_free(&loaded);
    return status;
}

void expect_rule(const char *model, const char *settings, const char *log, size_t line,
                 const char *words) {
    struct audit audit;
    struct error error;
    assert_ok(audit_of(model, settings, log, &audit, &error), &error);
    assert_contains(audit.finding_count > 0 ? audit.findings->message : "no finding", words);
    assert_int_equal(audit.verdict, VERDICT_FAIL);
    assert_int_equal(audit.findings->kind, FINDING_RULE);
    assert_int_equal(audit.findings->line, line);
    audit_free(&audit);
}

void expect_no_finding(const char *model, const char *settings, const char *log) {
    struct audit audit;
    struct error error;
    assert_ok(audit_of(model, settings, log, &audit, &error), &error);
    assert_string_equal(audit.finding_count > 0 ? audit.findings->message : "", "");
    audit_free(&audit);
}

const struct audit_key *audit_key_at(const struct audit *audit, const char *path) {
    size_t i = 0;
    while (i < audit->key_count && strcmp(audit->keys[i].path, path) != 0) {
        i++;
    }
    assert_true(i < audit->key_count);
    return &audit->keys[i];
}
