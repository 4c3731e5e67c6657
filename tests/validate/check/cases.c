#include "tests/validate/check/cases.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/load.h"

enum status hearing_try(struct hearing *hearing, const char *model, const char *results) {
    struct check_options options = {.solver = solver_defaults(), .tolerance = hearing->tolerance};
    struct source *source = &hearing->source;
    struct error *error = &hearing->error;
    char path[256];
    options.solver.run.max_events = 4000000;
    snprintf(path, sizeof path, "data/tables/%s.csv", results);
    TRY(load_source(model, source, error));
    TRY(strchr(results, '\n')
            ? results_parse("r.csv", results, source, &hearing->reading, &hearing->claims, error)
            : results_read(path, source, &hearing->reading, &hearing->claims, error));
    TRY(check_claims(source, &hearing->claims, &options, &hearing->check, error));
    return hearing->diagnose
               ? check_diagnose(source, &hearing->claims, &options, &hearing->check, error)
               : STATUS_OK;
}

enum verdict hearing_open(struct hearing *hearing, const char *model, const char *results) {
    assert_ok(hearing_try(hearing, model, results), &hearing->error);
    return hearing->check.verdict;
}

bool hearing_says(const struct notes *notes, const char *part) {
    for (size_t i = 0; i < notes->count; i++) {
        if (strstr(notes->lines[i], part)) {
            return true;
        }
    }
    return false;
}

void hearing_close(struct hearing *hearing) {
    check_free(&hearing->check);
    claims_free(&hearing->claims);
    source_free(&hearing->source);
    *hearing = (struct hearing){0};
}
