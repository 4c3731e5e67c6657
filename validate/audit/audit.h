/* Holds an event log to the definition of its model. docs/reference/audit.md has the method.
 * log/ reads the rows, replay/ applies the rules and rebuilds the draws, and chance/ tests those.
 */
#ifndef VALIDATE_AUDIT_AUDIT_H
#define VALIDATE_AUDIT_AUDIT_H

#include <stdio.h>

#include "base/stop.h"
#include "model/model.h"
#include "validate/verdict.h"

struct audit_options {
    double alpha;
    double tolerance; /* if not 0, a pass needs that this error would have shown in every time */
    double time_unit; /* in seconds, for date stamps and durations; 0 takes the one that fits */
    size_t mapping_count;
    const char *const *mappings; /* each like "HEADER=NAME" */
    const struct stop *stop;     /* may be NULL; heeded between the passes over the log */
};

/* Sets `time_unit` from a word like "minutes", unless that is NULL. `option` is for messages. */
enum status audit_read_unit(const char *option, const char *word, struct audit_options *options,
                            struct error *error) MUST_CHECK;

enum finding_kind {
    FINDING_RULE,
    FINDING_CHANCE,
};

struct audit_finding {
    enum finding_kind kind;
    const char *subject;
    size_t line, count; /* of a rule: where it is first broken, and how often */
    const char *message;
};

enum {
    AUDIT_CURVE_POINTS = 200
};

/* What was seen of one key of the model. A figure that is not known is NaN. */
struct audit_key {
    const char *path;
    enum verdict verdict;
    size_t draws, censored; /* those seen whole, and those cut short */
    double expected;        /* the model's mean; NaN for a choice */
    double mean, low, high; /* with a 95 % interval */
    double detectable;      /* relative error of a mean, or absolute error of a probability */
    struct distribution time;
    double step, *curve; /* the share of times up to 1, 2, ... steps; NULL for a choice */
};

struct audit {
    enum verdict verdict;
    double alpha;
    size_t visits, runs;
    size_t finding_count; /* rules in order of time, and then chance */
    struct audit_finding *findings;
    size_t key_count;
    struct audit_key *keys;
    size_t note_count; /* how the log was read, and what could not be checked */
    const char **notes;
    bool early_breach; /* only a warm-up excuses a broken rule, and the log shows none */
    bool out_of_memory;
    struct arena arena;
};

/* "-" is standard input. `audit_free` is due whatever these return. */
enum status audit_file(const struct model *model, const char *path,
                       const struct audit_options *options, struct audit *audit,
                       struct error *error) MUST_CHECK;

/* `name` is for messages. */
enum status audit_text(const struct model *model, const char *name, const char *text, size_t size,
                       const struct audit_options *options, struct audit *audit,
                       struct error *error) MUST_CHECK;

/* For a log in several parts, each with its own runs: `supply` calls `audit_add` for each. */
struct log;
enum status audit_parts(const struct model *model,
                        enum status (*supply)(void *context, struct log *log, struct error *error),
                        void *context, const struct audit_options *options, struct audit *audit,
                        struct error *error) MUST_CHECK;
enum status audit_add(struct log *log, const char *name, FILE *file,
                      struct error *error) MUST_CHECK;

void audit_free(struct audit *audit);

#endif
