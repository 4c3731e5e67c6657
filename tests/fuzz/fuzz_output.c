/* What a simulator prints for `check --run`. */
#include "tests/fuzz/fuzz.h"

#include "base/text.h"
#include "tests/support/load.h"
#include "validate/check/read/results.h"

static enum status read_for(const char *model, const char *path, struct error *error) {
    struct source source;
    struct claim_list claims = {0};
    char *text = NULL;
    if (load_source(model, &source, error) != STATUS_OK) {
        abort();
    }
    enum status status = text_read(path, &claims.arena, &text, error);
    if (status == STATUS_OK) {
        status = results_parse_output(text, &source, &(struct results_options){0}, &claims, error);
    }
    claims_free(&claims);
    source_free(&source);
    return status;
}

static enum status fuzz_read(const char *path, struct error *error) {
    const enum status status = read_for("depot-simple", path, error);
    return status == STATUS_OK || status == STATUS_BAD_INPUT ? read_for("workshop", path, error)
                                                             : status;
}
