/* What the commands of the library share: the way in and out, and the result that they fill. */
#ifndef LIBRARY_RESULT_H
#define LIBRARY_RESULT_H

#include "library/call.h"
#include "library/handle.h"
#include "library/request.h"
#include "output/markup.h"

/* Where the results or the log come from: a file, a text, or neither. */
struct command_input {
    const char *path, *text;
};

struct library_command {
    const char *const *options; /* their names, ending with NULL */
    size_t work_size;

    /* Sets the call's verdict, with the reason for any but a pass. */
    enum status (*run)(trivet_result *result, struct command_input input, struct call *call);
    enum status (*show)(const trivet_result *result, const struct output *to, struct error *error);
    void (*release)(void *work);
};

struct trivet_result {
    const struct library_command *command;
    void *work; /* the command's own; it starts zeroed */
    trivet_model model;
    struct request request;
    struct sweep sweep; /* the model's overrides, and then the request's */

    size_t value_count, comparison_count, finding_count;
    trivet_value *values;
    trivet_comparison *comparisons;
    trivet_finding *findings;
    struct arena arena;
};

/* The whole of a public call. `model` is NULL if that or another required argument was. */
trivet_status result_make(const struct library_command *command, const trivet_model *model,
                          struct command_input input, const char *const *options,
                          const trivet_stop *stop, trivet_result **result, trivet_message *message);

/* The one point of the sweep, for commands whose input cannot be swept. */
enum status result_only_point(trivet_result *result, struct point *point,
                              struct error *error) MUST_CHECK;

/* The point as a text in the result's arena, or NULL. */
const char *result_describe(trivet_result *result, const struct point *point);

#endif
