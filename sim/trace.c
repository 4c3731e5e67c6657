#include "sim/trace.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sim/sim.h"

void trace_text_clear(struct trace_text *text) {
    text->length = 0;
    text->full = false;
    text->letters[0] = '\0';
}

/* A piece goes in whole or not at all, so no name is cut inside a character. */
void trace_text_add(struct trace_text *text, const char *format, ...) {
    static const char more[] = "...";
    if (text->full) {
        return;
    }
    const size_t room = sizeof text->letters - sizeof more - text->length;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(&text->letters[text->length], room, format, arguments);
    va_end(arguments);
    text->full = length < 0 || (size_t)length >= room;
    if (text->full) {
        memcpy(&text->letters[text->length], more, sizeof more);
    } else {
        text->length += (size_t)length;
    }
}

void trace_text_separate(struct trace_text *text, const char *separator) {
    if (text->length > 0) {
        trace_text_add(text, "%s", separator);
    }
}

enum status sim_trace(const struct model *model, const struct run_options *options, double until,
                      const struct trace_sink *sink, struct error *error) {
    if (options->method == METHOD_FIXED_STEP) {
        return FAIL(error, STATUS_UNSUPPORTED, "a trace follows events; leave out --method");
    }
    if (options->events == 0 && !isfinite(until)) {
        return FAIL(error, STATUS_BAD_INPUT, "a trace needs a number of events or a time to stop");
    }
    const struct trace_request request = {
        .key = {.seed = options->seed, .model = model_fingerprint(model)},
        .events = options->events > 0 ? options->events : UINT64_MAX,
        .until = until,
        .sink = sink,
    };
    if (model->kind == MODEL_FLEET) {
        return fleet_trace(&model->fleet, &request, error);
    }
    return network_trace(model, &request, error);
}
