#include "solve/visit_log.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "formats/csv.h"
#include "solve/views.h"

struct visit_log {
    const struct model *model;
    FILE *out;
};

static const char *outcome_name(enum visit_outcome outcome) {
    switch (outcome) {
    case VISIT_SERVED:
        return "served";
    case VISIT_LOST:
        return "lost";
    case VISIT_ABANDONED:
        return "abandoned";
    case VISIT_PREEMPTED:
        return "preempted";
    }
    UNREACHABLE();
}

static void write_time(double time, FILE *out) {
    fputc(',', out);
    if (!isnan(time)) {
        fprintf(out, "%.17g", time);
    }
}

static void write_course(const struct trace_visit *visit, FILE *out) {
    write_time(visit->arrival, out);
    write_time(visit->start, out);
    write_time(visit->end, out);
    fprintf(out, ",%s", outcome_name(visit->outcome));
}

static enum status take_visit(void *context, const struct trace_visit *visit, struct error *error) {
    const struct visit_log *log = context;
    fprintf(log->out, "%" PRIu64 ",", visit->customer);
    switch (log->model->kind) {
    case MODEL_FLEET:
        csv_field(log->model->fleet.modules[visit->stage].name, log->out);
        fprintf(log->out, ",%zu", visit->unit);
        write_course(visit, log->out);
        break;
    case MODEL_NETWORK:
        csv_field(log->model->network.stages[visit->stage].name, log->out);
        write_course(visit, log->out);
        write_time(visit->depart, log->out);
        break;
    }
    fputc('\n', log->out);
    return ferror(log->out) ? FAIL(error, STATUS_IO, "cannot write the log: %s", strerror(errno))
                            : STATUS_OK;
}

static enum status pass_over(void *context, const struct trace_event *event, struct error *error) {
    (void)context;
    (void)event;
    (void)error;
    return STATUS_OK;
}

enum status visit_log_write(const struct model *model, const struct run_options *options,
                            double until, FILE *out, struct error *error) {
    struct visit_log log = {model, out};
    switch (model->kind) {
    case MODEL_FLEET:
        fputs("machine,module,unit,arrival,start,end,outcome\n", out);
        break;
    case MODEL_NETWORK:
        fputs("customer,stage,arrival,start,end,outcome,depart\n", out);
        break;
    }
    const struct trace_sink sink = {.take = pass_over, .context = &log, .take_visit = take_visit};
    return view_path(model, options, until, &sink, error);
}
