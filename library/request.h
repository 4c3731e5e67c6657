/* The options of one call: texts like "seed=7", named as the program names them. */
#ifndef LIBRARY_REQUEST_H
#define LIBRARY_REQUEST_H

#include "solve/solver.h"

struct request {
    size_t count;
    struct request_option {
        const char *name, *value; /* the value is "" for a bare name */
    } * options;
    struct solver_options solver;
    struct arena arena;
};

/* Copies the options, and refuses one whose name is not among `names`, which end with NULL. An
 * underscore in a name stands for a hyphen. The arena is to be freed whatever this returns. */
enum status request_open(const char *const *options, const char *const *names,
                         struct request *request, struct error *error) MUST_CHECK;

/* The last value of this option, or NULL. */
const char *request_value(const struct request *request, const char *name);

/* All of its values, in the request's arena. */
enum status request_values(struct request *request, const char *name, const char *const **values,
                           size_t *count, struct error *error) MUST_CHECK;

/* The same for "column", whose values are like "D(%)=availability". */
enum status request_columns(struct request *request, const char *const **mappings, size_t *count,
                            struct error *error) MUST_CHECK;

/* As in base/option.h. */
enum status request_number(const struct request *request, const char *name, double above,
                           double below, double *value, struct error *error) MUST_CHECK;
enum status request_count(const struct request *request, const char *name, uint64_t least,
                          uint64_t most, uint64_t *value, struct error *error) MUST_CHECK;

/* Fills in what every command takes: seed, threads, alpha, confidence and the limits. */
enum status request_read_shared(struct request *request, struct error *error) MUST_CHECK;

/* Fills in how `solve` and `validate` are to simulate. */
enum status request_read_run(struct request *request, struct error *error) MUST_CHECK;

#endif
