/* What the traces of fleets and networks share: the request, and lines of bounded length. */
#ifndef SIM_TRACE_H
#define SIM_TRACE_H

#include "model/model.h"
#include "model/results/listing.h"
#include "sim/random/stream.h"

enum {
    TRACE_TEXT_SIZE = 400
};

/* A line that ends in "..." when there is no room for more. Starts zeroed. */
struct trace_text {
    size_t length;
    bool full;
    char letters[TRACE_TEXT_SIZE];
};

void trace_text_clear(struct trace_text *text);
void trace_text_add(struct trace_text *text, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts the separator unless the text is empty. */
void trace_text_separate(struct trace_text *text, const char *separator);

/* A tie moves an event by up to the engine's `widest` window, which allows for the rounding of its
 * largest clock. A log would show that as a wrong fixed time. So in a trace the window is at most
 * 2,048 roundings of the `time` itself. */
double trace_tie_window(double widest, double time);

struct trace_request {
    struct stream_key key;
    uint64_t events;
    double until;
    const struct trace_sink *sink;
};

#endif
