/* Results files: a table with a row a run or a row a value, the JSON of an earlier `solve`, or
 * what a program printed. */
#ifndef VALIDATE_CHECK_READ_RESULTS_H
#define VALIDATE_CHECK_READ_RESULTS_H

#include "model/read/source.h"
#include "validate/check/claim.h"

/* A zeroed struct adds nothing to the file. */
struct results_options {
    struct point shared; /* settings for every row */
    size_t mapping_count;
    const char *const
        *mappings; /* like "D(%)=availability"; nothing after the = ignores a column */
    bool exact;
    struct run_length length; /* of the rows that give none */
    bool has_warmup;
    double warmup;     /* likewise */
    double df;         /* of the errors that give none */
    double confidence; /* of the reported intervals; 0 for 0.95 */
};

/* These add to a list, which borrows the shared settings' texts. `text` has been through
 * base/text.h. */
enum status results_read(const char *path, const struct source *source,
                         const struct results_options *options, struct claim_list *list,
                         struct error *error) MUST_CHECK;
enum status results_parse(const char *name, const char *text, const struct source *source,
                          const struct results_options *options, struct claim_list *list,
                          struct error *error) MUST_CHECK;

/* What one run of a simulator printed, for people or for us. */
enum status results_parse_output(const char *text, const struct source *source,
                                 const struct results_options *options, struct claim_list *list,
                                 struct error *error) MUST_CHECK;

#endif
