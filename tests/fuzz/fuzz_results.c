/* Results tables and baselines. */
#include "tests/fuzz/fuzz.h"

#include "tests/support/load.h"
#include "validate/check/read/results.h"

static enum status fuzz_read(const char *path, struct error *error) {
    const struct results_options options = {0};
    struct source source;
    struct claim_list claims = {0};
    if (load_source("plant-a-spare", &source, error) != STATUS_OK) {
        abort();
    }
    const enum status status = results_read(path, &source, &options, &claims, error);
    claims_free(&claims);
    source_free(&source);
    return status;
}
