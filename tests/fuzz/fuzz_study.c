/* Study files, which are read through but not run. */
#include "tests/fuzz/fuzz.h"

#include "report/study.h"

static enum status fuzz_read(const char *path, struct error *error) {
    struct study study = {.options = solver_defaults(), .folder = "unused"};
    const enum status status = study_read(path, &study, error);
    study_free(&study);
    return status;
}
