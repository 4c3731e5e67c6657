/* Every number in a program's printed output, and what became of it. */
#ifndef VALIDATE_CHECK_READ_PRINTED_SURVEY_H
#define VALIDATE_CHECK_READ_PRINTED_SURVEY_H

#include "formats/printed/printed.h"
#include "validate/check/read/column.h"
#include "validate/check/read/printed/meaning.h"

#define LABEL_UNKNOWN "not known as a metric"
#define LABEL_THEORETICAL "theoretical"
#define LABEL_ONLY_RANGE "gives a range and no value; print the mean too, or leave it out"

enum {
    SURVEY_NEARBY = 256 /* labels that may belong to one report */
};

enum label_fate {
    LABEL_PASSED_OVER,
    LABEL_UNDECIDED, /* until the user gives a --column */
    LABEL_READ,
};

struct label {
    const struct printed_entry *entry;
    const char *name; /* as it is shown, and as --column knows it */
    const char *heading;
    enum label_fate fate;
    const char *remark;
    const char *column, *rival; /* what it is read as, and could also be; or NULL */
    enum column_role role;
    const struct sense *sense;
    struct terms terms;
    bool mapped;                /* by --column */
    bool guessed;               /* it names no subject, and `column` and `rival` are examples */
    bool partly;                /* only a part of it names the metric */
    bool unusable;              /* it is open, and no --column can make it a value */
    bool running;               /* it looks like a report on the way, or on a part */
    bool vague;                 /* an error that does not say what kind it is */
    bool under_heading, placed; /* it has its subject from a heading, or has one at all */
    bool of_whole;              /* it, or its heading, speaks of the whole system */
    bool timed;                 /* it depends on the unit of time */
    const char *settled;        /* which of `column` and `rival` the other labels leave */
    size_t row;                 /* among the values that are read for its metric */
    size_t run;                 /* the same within one replication */
    double runs; /* behind its value, where no column of replications gives them; or 0 */
    const struct label *owner; /* of an interval or standard error */
};

struct survey {
    bool of_run; /* the text is from --run, where lines beside name=value decide nothing */
    const struct vocabulary *vocabulary;
    struct printed_text text;
    size_t count;
    struct label *labels; /* in the text's arena */
    size_t rows;          /* the most values that are read for one metric */
    struct error *error;
};

/* Reads each label by its own words and the headings above it. */
enum status survey_labels(struct survey *survey) MUST_CHECK;

/* Then settles what only the whole output can: echoes, repeats, units and the run's length. */
enum status survey_settle(struct survey *survey) MUST_CHECK;

/* Refuses an output that echoes a count which the model does not have. */
enum status survey_admit_inputs(struct survey *survey) MUST_CHECK;

static inline bool label_is_value(const struct label *label) {
    return label->fate == LABEL_READ && label->role == COLUMN_VALUE;
}

/* It gives the share of those who do not wait. */
static inline bool label_is_complement(const struct label *label) {
    return (label->terms.set & TERM(NOT)) && !label->mapped;
}

static inline void label_set(struct label *label, enum label_fate fate, const char *remark) {
    label->fate = fate;
    label->remark = remark;
}

#define EACH_LABEL(label, survey)                                                                  \
    for (struct label * (label) = (survey)->labels; (label) < (survey)->labels + (survey)->count;  \
         (label)++)

#endif
