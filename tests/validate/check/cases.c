#include "tests/validate/check/cases.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/load.h"

enum status check_case_try(struct check_case *example, const char *model, const char *results) {
    struct check_options options = {.solver = solver_defaults(), .tolerance = example->tolerance};
    struct source *source = &example->source;
    struct error *error = &example->error;
    char path[256];
    options.solver.run.max_events = example->max_events > 0 ? example->max_events : 4000000;
    snprintf(path, sizeof path, "data/tables/%s.csv", results);
    TRY(load_source(model, source, error));
    TRY(strchr(results, '\n')
            ? results_parse("r.csv", results, source, &example->reading, &example->claims, error)
            : results_read(path, source, &example->reading, &example->claims, error));
    TRY(check_claims(source, &example->claims, &options, &example->check, error));
    return example->diagnose
               ? check_diagnose(source, &example->claims, &options, &example->check, error)
               : STATUS_OK;
}

enum verdict check_case_open(struct check_case *example, const char *model, const char *results) {
    assert_ok(check_case_try(example, model, results), &example->error);
    return example->check.verdict;
}

bool notes_contain(const struct notes *notes, const char *part) {
    for (size_t i = 0; i < notes->count; i++) {
        if (strstr(notes->lines[i], part)) {
            return true;
        }
    }
    return false;
}

void check_case_close(struct check_case *example) {
    check_free(&example->check);
    claims_free(&example->claims);
    source_free(&example->source);
    *example = (struct check_case){0};
}

void expect_verdicts(const char *model, const struct table_case *rows, size_t count) {
    for (const struct table_case *row = rows; row < rows + count; row++) {
        struct check_case example = {0};
        if (check_case_open(&example, model, row->table) != row->verdict) {
            fail_msg("%s for\n%s", verdict_name(example.check.verdict), row->table);
        }
        check_case_close(&example);
    }
}
