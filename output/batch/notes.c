/* Under a table: what each solver did, said once for all the points where it did the same. */
#include "output/batch/notes.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/text.h"

enum {
    MOST_NOTES = 8
};

/* Digits inside a word belong to a name, like that of station s2. */
static size_t figure_length(const char *text, char before) {
    const bool starts = *text >= '0' && *text <= '9' && strchr(" (=", before);
    return starts ? strspn(text, "0123456789.,e+-") : 0;
}

/* Reasons that differ only in their figures, like the size of a chain, count as one. */
static bool same_words(const char *a, const char *b) {
    for (char before = ' ';; before = *a++, b++) {
        a += figure_length(a, before);
        b += figure_length(b, before);
        if (*a != *b || !*a) {
            return *a == *b;
        }
    }
}

/* That a run was too short is said by the command, which knows what the run was for. */
static const char *noted_reason(const struct result *result) {
    return result->kind == RESULT_ESTIMATE && !result->assumes_long_run ? "" : result->reason;
}

static bool alike(const struct result *a, const struct result *b) {
    return a->kind == b->kind && same_words(a->method, b->method) &&
           same_words(noted_reason(a), noted_reason(b));
}

struct group {
    const struct job *first;
    size_t count;
    struct result most; /* the largest chain and residual, and the sums of the runs */
};

static void join_group(struct group *group, const struct result *result) {
    struct result *most = &group->most;
    group->count++;
    most->states = result->states > most->states ? result->states : most->states;
    most->residual = fmax(most->residual, result->residual);
    most->events += result->events;
    most->warmup_events += result->warmup_events;
    most->replications += result->replications;
    most->cycles += result->cycles;
}

static void describe_work(const struct group *group, char *text, size_t size) {
    const struct result *most = &group->most;
    if (most->states > 0) {
        text_append(text, size, "; %s%zu states, residual %.1g", group->count > 1 ? "up to " : "",
                    most->states, most->residual);
    }
    if (most->events > 0) {
        text_append(text, size, "; %" PRIu64 " events", most->events);
        if (most->cycles > 0) {
            text_append(text, size, " in %" PRIu64 " cycles", most->cycles);
        } else {
            text_append(text, size, " in %zu replications", most->replications);
        }
        text_append(text, size, ", after %" PRIu64 " of warm-up", most->warmup_events);
    }
}

static void write_group(struct job_span span, enum solver solver, const struct group *group,
                        const struct output *to) {
    const struct result *result = &group->first->results[solver];
    char text[2 * MESSAGE_SIZE] = "";
    text_append(text, sizeof text, "%s: %s", solver_names[solver], result_kind_name(result->kind));
    if (group->count < span.count) {
        char where[MESSAGE_SIZE];
        show_place(span, group->first, where, sizeof where);
        text_append(text, sizeof text, " at %s", where);
        if (group->count > 1) {
            text_append(text, sizeof text, " and %zu more", group->count - 1);
        }
    }
    if (result->method[0]) {
        text_append(text, sizeof text, " (%s)", result->method);
    }
    describe_work(group, text, sizeof text);
    if (noted_reason(result)[0]) {
        text_append(text, sizeof text, "; %s", result->reason);
    }
    markup_note(to, "%s", text);
}

static void write_groups(struct job_span span, enum solver solver, const struct output *to) {
    struct group groups[MOST_NOTES] = {0};
    size_t count = 0;
    for (const struct job *job = span.jobs; job < span.jobs + span.count; job++) {
        size_t i = 0;
        while (i < count && !alike(&groups[i].first->results[solver], &job->results[solver])) {
            i++;
        }
        if (job->wanted[solver] && !job_no_long_run(job) && i < MOST_NOTES) {
            groups[i].first = i == count ? job : groups[i].first;
            count += i == count;
            join_group(&groups[i], &job->results[solver]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        write_group(span, solver, &groups[i], to);
    }
}

/* The note on values that are given, or withheld after runs of their own, with the metrics that
 * have it in the first such job. */
static void write_doubts(struct job_span span, enum solver solver, const struct output *to) {
    enum {
        MOST_NAMES = 6
    };
    for (const struct job *job = span.jobs; job < span.jobs + span.count; job++) {
        char names[MESSAGE_SIZE] = "";
        const char *note = NULL;
        size_t count = 0;
        for (size_t m = 0; job->wanted[solver] && m < job->metrics.count; m++) {
            const struct value *value = &job->results[solver].values[m];
            const bool own = value->state == VALUE_RARE &&
                             metric_definition(job->metrics.items[m].kind)->basis == FROM_NEW;
            if ((value->state == VALUE_KNOWN || own) && value->note &&
                job->metrics.items[m].shown) {
                note = value->note;
                if (++count <= MOST_NAMES) {
                    text_append(names, sizeof names, "%s%s", count > 1 ? ", " : "",
                                job->metrics.items[m].name);
                }
            }
        }
        if (count > MOST_NAMES) {
            text_append(names, sizeof names, " and %zu more", count - MOST_NAMES);
        }
        if (note) {
            markup_note(to, "  %s: %s", names, note);
            return;
        }
    }
}

/* A run that pinned its main metrics gives no advice of its own on the others. */
static void write_short_run(struct job_span span, enum solver solver, const struct output *to) {
    for (const struct job *job = span.jobs; job < span.jobs + span.count; job++) {
        const struct result *result = &job->results[solver];
        for (size_t m = 0; job->wanted[solver] && result->pinned && m < job->metrics.count; m++) {
            const struct metric *metric = &job->metrics.items[m];
            if (result->values[m].state == VALUE_RARE && metric->shown &&
                metric_definition(metric->kind)->basis != FROM_NEW) {
                markup_note(to,
                            "  too little data: only the main metrics set a run's length; try "
                            "--events %.0e or a smaller --tolerance",
                            10 * (double)result->events);
                return;
            }
        }
    }
}

/* Each distinct note on a missing value, with the first metric that has it. */
static void write_gaps(struct job_span span, enum solver solver, const struct output *to) {
    const char *said[MOST_NOTES];
    size_t count = 0;
    for (const struct job *job = span.jobs; job < span.jobs + span.count; job++) {
        for (size_t m = 0; job->wanted[solver] && m < job->metrics.count; m++) {
            const struct value *value = &job->results[solver].values[m];
            if (value->state != VALUE_ABSENT || !value->note || !job->metrics.items[m].shown) {
                continue;
            }
            size_t i = 0;
            while (i < count && strcmp(said[i], value->note) != 0) {
                i++;
            }
            if (i == count && count < MOST_NOTES) {
                said[count++] = value->note;
                markup_note(to, "  no %s: %s", job->metrics.items[m].name, value->note);
            }
        }
    }
}

void show_no_long_run(struct job_span span, const struct output *to) {
    struct group groups[MOST_NOTES] = {0};
    size_t count = 0;
    for (const struct job *job = span.jobs; job < span.jobs + span.count; job++) {
        const struct result *result = job_no_long_run(job);
        size_t i = 0;
        while (result && i < count &&
               !same_words(job_no_long_run(groups[i].first)->reason, result->reason)) {
            i++;
        }
        if (result && i < MOST_NOTES) {
            groups[i].first = i == count ? job : groups[i].first;
            count += i == count;
            groups[i].count++;
        }
    }
    for (const struct group *group = groups; group < groups + count; group++) {
        char where[MESSAGE_SIZE] = "";
        show_place(span, group->first, where, sizeof where);
        if (group->count > 1) {
            text_append(where, sizeof where, " (and %zu more)", group->count - 1);
        }
        markup_note(to, "No long run%s%s: %s.", span.count > 1 ? " at " : "", where,
                    job_no_long_run(group->first)->reason);
    }
}

void show_solver_notes(struct job_span span, const struct output *to) {
    for (enum solver solver = SOLVER_MARKOV; solver < SOLVER_COUNT; solver++) {
        write_groups(span, solver, to);
        write_gaps(span, solver, to);
        write_doubts(span, solver, to);
        write_short_run(span, solver, to);
    }
}
