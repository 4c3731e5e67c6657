/* Samples, as a list and as a column of a table. */
#include "tests/fuzz/fuzz.h"

#include "fit/sample/read.h"
#include "fit/sample/sample.h"

static enum status fuzz_read(const char *path, struct error *error) {
    static const char *const columns[] = {NULL, "2", "machines"};
    enum status status = STATUS_OK;
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        struct sample sample;
        status = sample_read(path, columns[i], &sample, error);
        sample_free(&sample);
    }
    return status;
}
