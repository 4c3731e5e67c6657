#include "library/request.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/option.h"
#include "base/suggest.h"
#include "base/text.h"

static bool is_among(const char *name, const char *const *names) {
    while (*names && strcmp(*names, name) != 0) {
        names++;
    }
    return *names;
}

static enum status refuse_name(const char *name, const char *const *names, struct error *error) {
    char known[MESSAGE_SIZE / 4] = "";
    for (size_t i = 0; names[i]; i++) {
        text_append(known, sizeof known, "%s%s", i > 0 ? ", " : "; expected one of ", names[i]);
    }
    return FAIL(error, STATUS_BAD_INPUT, "there is no option '%.200s' here%s", name,
                suggest_phrase(suggest_among(name, names), known).text);
}

/* As in the program, a list that is given twice is joined. */
static enum status add(struct request *request, const char *text, const char *const *names,
                       struct error *error) {
    static const char *const lists[] = {"metrics", "solvers", NULL};
    static const char *const switches[] = {"simplify", "exact", "unrounded", NULL};
    const char *equals = strchr(text, '=');
    char *name = arena_text(&request->arena, text, strcspn(text, "="));
    if (!name) {
        return FAIL_MEMORY(error);
    }
    for (char *at = strchr(name, '_'); at; at = strchr(at, '_')) {
        *at = '-';
    }
    TRY(is_among(name, names) ? STATUS_OK : refuse_name(name, names, error));
    if (is_among(name, switches) == (equals != NULL)) {
        return FAIL(error, STATUS_BAD_INPUT, "%s %s value", name, equals ? "takes no" : "needs a");
    }
    const char *earlier = is_among(name, lists) ? request_value(request, name) : NULL;
    const char *value = arena_printf(&request->arena, "%s%s%s", earlier ? earlier : "",
                                     earlier ? "," : "", equals ? equals + 1 : "");
    request->options[request->count++] = (struct request_option){name, value};
    return value ? STATUS_OK : FAIL_MEMORY(error);
}

enum status request_open(const char *const *options, const char *const *names,
                         struct request *request, struct error *error) {
    size_t count = 0;
    while (options && options[count]) {
        count++;
    }
    *request = (struct request){.solver = solver_defaults()};
    request->options = arena_array(&request->arena, count, sizeof *request->options);
    if (!request->options) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        TRY(add(request, options[i], names, error));
    }
    return STATUS_OK;
}

const char *request_value(const struct request *request, const char *name) {
    for (size_t i = request->count; i-- > 0;) {
        if (strcmp(request->options[i].name, name) == 0) {
            return request->options[i].value;
        }
    }
    return NULL;
}

enum status request_values(struct request *request, const char *name, const char *const **values,
                           size_t *count, struct error *error) {
    const char **found = arena_array(&request->arena, request->count, sizeof *found);
    *values = found;
    *count = 0;
    for (size_t i = 0; found && i < request->count; i++) {
        if (strcmp(request->options[i].name, name) == 0) {
            found[(*count)++] = request->options[i].value;
        }
    }
    return found ? STATUS_OK : FAIL_MEMORY(error);
}

enum status request_columns(struct request *request, const char *const **mappings, size_t *count,
                            struct error *error) {
    TRY(request_values(request, "column", mappings, count, error));
    for (size_t i = 0; i < *count; i++) {
        if (!strchr((*mappings)[i], '=')) {
            return FAIL(error, STATUS_BAD_INPUT, "column: expected HEADER=NAME, not '%s'",
                        (*mappings)[i]);
        }
    }
    return STATUS_OK;
}

enum status request_number(const struct request *request, const char *name, double above,
                           double below, double *value, struct error *error) {
    return option_number(name, request_value(request, name), above, below, value, error);
}

enum status request_count(const struct request *request, const char *name, uint64_t least,
                          uint64_t most, uint64_t *value, struct error *error) {
    return option_count(name, request_value(request, name), least, most, value, error);
}

/* Threads beyond the cores gain nothing, and OpenMP ends the process if it cannot start one. */
enum status request_read_shared(struct request *request, struct error *error) {
    struct run_options *run = &request->solver.run;
    uint64_t threads = 1;
    uint64_t max_states = 0;
    TRY(request_count(request, "seed", 0, UINT64_MAX, &run->seed, error));
    TRY(request_count(request, "threads", 1, RUN_MOST_THREADS, &threads, error));
    TRY(request_count(request, "max-events", 1, RUN_MOST_EVENTS, &run->max_events, error));
    TRY(request_count(request, "max-states", 1, INT32_MAX, &max_states, error));
    TRY(request_number(request, "confidence", 0, 1, &run->confidence, error));
    TRY(request_number(request, "alpha", 0, 1, &request->solver.alpha, error));
    run->threads = (int)fmin((double)threads, omp_get_num_procs());
    request->solver.max_states = (size_t)max_states;
    return STATUS_OK;
}

enum status request_read_run(struct request *request, struct error *error) {
    struct run_options *run = &request->solver.run;
    int method = METHOD_AUTO;
    int intervals = INTERVALS_REPLICATIONS;
    TRY(request_count(request, "events", 1, RUN_MOST_EVENTS, &run->events, error));
    TRY(request_number(request, "tolerance", 0, 1, &run->tolerance, error));
    TRY(request_number(request, "dt", 0, INFINITY, &run->dt, error));
    TRY(option_word("method", request_value(request, "method"), run_method_names, &method, error));
    TRY(option_word("intervals", request_value(request, "intervals"), run_interval_names,
                    &intervals, error));
    run->method = (enum run_method)method;
    run->intervals = (enum run_intervals)intervals;
    return (method == METHOD_FIXED_STEP) == (run->dt > 0)
               ? STATUS_OK
               : FAIL(error, STATUS_BAD_INPUT, "method=fixed-step and dt go together");
}
