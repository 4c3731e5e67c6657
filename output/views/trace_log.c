#include "output/views/trace_log.h"

#include <errno.h>
#include <string.h>

#include "output/json.h"
#include "solve/views.h"

/* The time and the event, the counts (the number down, or that at each stage), and then the state
 * in words. A network's counts say all that its first text does. */
struct log {
    const struct model *model;
    enum format format;
    size_t rows;
    struct table *table;
    struct json_writer *writer;
    json_t *events;
    FILE *out;
};

static size_t count_columns(const struct log *log) {
    switch (log->model->kind) {
    case MODEL_FLEET:
        return 1;
    case MODEL_NETWORK:
        return log->model->network.stage_count;
    }
    UNREACHABLE();
}

static const char *count_name(const struct log *log, size_t i) {
    switch (log->model->kind) {
    case MODEL_FLEET:
        return "down";
    case MODEL_NETWORK:
        return log->model->network.single_queue ? "number" : log->model->network.stages[i].name;
    }
    UNREACHABLE();
}

static size_t count_of(const struct log *log, const struct trace_event *event, size_t i) {
    switch (log->model->kind) {
    case MODEL_FLEET:
        return event->down;
    case MODEL_NETWORK:
        return event->numbers[i];
    }
    UNREACHABLE();
}

struct texts {
    size_t count;
    const char *names[3];
    const char *values[3];
};

static struct texts texts_of(const struct log *log, const struct trace_event *event) {
    switch (log->model->kind) {
    case MODEL_FLEET:
        return (struct texts){3,
                              {"machines", "repairers", "queue"},
                              {event->machines, event->repairers, event->queue}};
    case MODEL_NETWORK:
        return (struct texts){2, {"in_service", "queue"}, {event->repairers, event->queue}};
    }
    UNREACHABLE();
}

static enum status count_row(struct log *log, struct error *error) {
    if (log->rows++ > TRACE_MOST_HELD) {
        return FAIL(error, STATUS_LIMIT,
                    "the log is past the limit of %d events; only --format csv has none",
                    TRACE_MOST_HELD);
    }
    return STATUS_OK;
}

static void add_columns(struct log *log, struct texts texts) {
    table_column(log->table, ALIGN_RIGHT, "time");
    table_column(log->table, ALIGN_LEFT, "event");
    for (size_t i = 0; i < count_columns(log); i++) {
        table_column(log->table, ALIGN_RIGHT, "%s", count_name(log, i));
    }
    for (size_t i = 0; i < texts.count; i++) {
        table_column(log->table, ALIGN_LEFT, "%s", texts.names[i]);
    }
}

static enum status take_row(void *context, const struct trace_event *event, struct error *error) {
    struct log *log = context;
    const struct texts texts = texts_of(log, event);
    if (log->rows == 0) {
        add_columns(log, texts);
    }
    TRY(count_row(log, error));
    table_number(log->table, log->format, event->time);
    table_cell(log->table, "%s", event->event);
    for (size_t i = 0; i < count_columns(log); i++) {
        table_cell(log->table, "%zu", count_of(log, event, i));
    }
    for (size_t i = 0; i < texts.count; i++) {
        table_cell(log->table, "%s", texts.values[i]);
    }
    return STATUS_OK;
}

/* The same rows, but the table is written and emptied after each. */
static enum status take_csv(void *context, const struct trace_event *event, struct error *error) {
    struct log *log = context;
    struct table table = {0};
    struct log row = {log->model, FORMAT_CSV, .table = &table};
    enum status status = take_row(&row, event, error);
    status = table.out_of_memory ? FAIL_MEMORY(error) : status;
    for (size_t i = log->rows++ > 0 ? table.column_count : 0;
         status == STATUS_OK && i < table.cell_count; i++) {
        markup_text(FORMAT_CSV, table.cells[i], log->out);
        fputc((i + 1) % table.column_count == 0 ? '\n' : ',', log->out);
    }
    table_free(&table);
    return ferror(log->out) ? FAIL(error, STATUS_IO, "cannot write the log: %s", strerror(errno))
                            : status;
}

static enum status take_json(void *context, const struct trace_event *event, struct error *error) {
    struct log *log = context;
    const struct texts texts = texts_of(log, event);
    TRY(count_row(log, error));
    json_t *row = json_push(log->writer, log->events, json_object());
    json_put(log->writer, row, "time", json_figure(event->time));
    json_put(log->writer, row, "event", json_text(event->event));
    json_t *counts = row;
    switch (log->model->kind) {
    case MODEL_FLEET:
        break;
    case MODEL_NETWORK:
        counts = json_put(log->writer, row, "numbers", json_object());
        break;
    }
    for (size_t i = 0; i < count_columns(log); i++) {
        json_put(log->writer, counts, count_name(log, i),
                 json_integer((json_int_t)count_of(log, event, i)));
    }
    for (size_t i = 0; i < texts.count; i++) {
        json_put(log->writer, row, texts.names[i], json_text(texts.values[i]));
    }
    return STATUS_OK;
}

static enum status follow(const struct trace *trace, const struct trace_sink *sink,
                          struct error *error) {
    return view_path(trace->model, &trace->options.run, trace->until, sink, error);
}

enum status trace_table(const struct trace *trace, enum format format, struct table *table,
                        struct error *error) {
    struct log log = {trace->model, format, .table = table};
    return follow(trace, &(struct trace_sink){.words = true, .take = take_row, .context = &log},
                  error);
}

static enum status write_json(const struct trace *trace, FILE *out, struct error *error) {
    struct json_writer writer;
    json_t *json = json_begin(&writer);
    struct log log = {trace->model, .writer = &writer,
                      .events = json_put(&writer, json, "events", json_array())};
    const enum status status = follow(
        trace, &(struct trace_sink){.words = true, .take = take_json, .context = &log}, error);
    if (status != STATUS_OK) {
        json_decref(json);
        return status;
    }
    return json_finish(&writer, out, error);
}

static enum status write_table(const struct trace *trace, const char *heading, enum format format,
                               FILE *out, struct error *error) {
    struct table table = {0};
    table_title(&table, "%s: the state after each event", heading);
    enum status status = trace_table(trace, format, &table, error);
    if (status == STATUS_OK ||
        status == STATUS_NO_LONG_RUN) { /* the way into a deadlock is shown */
        const enum status written = table_write(&table, format, out, error);
        status = written == STATUS_OK ? status : written;
    }
    table_free(&table);
    return status;
}

enum status trace_write(const struct trace *trace, const char *heading, enum format format,
                        FILE *out, struct error *error) {
    struct log log = {trace->model, .out = out};
    switch (format) {
    case FORMAT_JSON:
        return write_json(trace, out, error);
    case FORMAT_CSV:
        return follow(trace, &(struct trace_sink){.words = true, .take = take_csv, .context = &log},
                      error);
    case FORMAT_JUNIT:
    CASES_OF_PROSE_FORMATS:
        return write_table(trace, heading, format, out, error);
    }
    UNREACHABLE();
}
