/* Someone else's numbers, each with its point and whatever is known of its error. */
#ifndef VALIDATE_CHECK_CLAIM_H
#define VALIDATE_CHECK_CLAIM_H

#include <stdbool.h>

#include "model/results/repeats.h"
#include "model/sweep.h"

enum {
    CLAIMS_MAX = 1000000
};

#define SURELY_SORTED 7 /* so many rows are in order by chance once in 2,520 times */

/* "failures", "events", "customers" and "time", from LENGTH_FAILURES on. Ends with NULL. */
extern const char *const length_names[];

/* A zeroed field says nothing. Shares are fractions. Simulated claims about the same metric at the
 * same point are replications. */
struct claim {
    struct point point;
    const char *metric;
    double value;
    double unit;     /* of its last printed digit */
    double padding;  /* of the last digit before a whole number's zeros, which may be rounding */
    bool percent;    /* it was printed in percent */
    bool either_way; /* `unit` is a tolerance, and not rounding */
    bool exact;      /* calculated, not simulated */
    struct run_length length;
    bool total_length; /* it is known to be that of all the replications behind the value */
    bool has_warmup;
    double warmup; /* what was discarded first, in the unit of the length */

    bool has_se;
    double se;
    bool has_interval; /* at the confidence level of the options */
    double low, high;
    double error_unit; /* of the last printed digit of `se`, or of the bounds or half-width */
    double df; /* of either; without them, one less than the runs that the value is the mean of */

    size_t line; /* in the list's origin */
};

/* How a label in a program's printed output was read. */
struct label_note {
    const char *label;
    size_t line;
    const char *meaning; /* a column's name, or NULL if the label was passed over */
    const char *remark;  /* why it was, or what the reading rests on; may be "" */
    /* For --column, if the label is open: its meanings, then the one that leaves it out, then any
     * NULL. Only the user can tell which holds, and until then the check cannot pass. */
    const char *choices[3];
    const char *metric; /* the first that an open label could be about */
};

#define NO_CERTAIN_LABEL "no label is certain enough to judge"

/* The question about a label that has choices, with options that can be pasted into a shell. */
void label_note_ask(const struct label_note *note, char *text, size_t size);

/* Remarks for the reader, each a sentence. A failed allocation is remembered. */
struct notes {
    size_t count;
    const char **lines;
    size_t label_count;
    struct label_note *labels;
    bool out_of_memory;
};

size_t notes_count_open(const struct notes *notes);

/* A repeat of an earlier note is left out. */
void notes_add(struct notes *notes, struct arena *arena, const char *format, ...) PRINTF_LIKE(3, 4);

/* A zeroed list is empty. Its arena is there for the claims' texts and settings. */
struct claim_list {
    const char *origin; /* a file's name for messages, or NULL */
    size_t count;
    struct claim *items;
    struct notes notes; /* what the reader left out or assumed */
    bool unseeded;      /* they come from a command that was given no seed */
    struct arena arena;
};

/* Refuses numbers that make no sense, by line. The list borrows the claim's point and metric. */
enum status claims_add(struct claim_list *list, struct claim claim, struct error *error) MUST_CHECK;

/* Puts the origin and the line, where there are such, before the message. */
void claims_locate(const struct claim_list *list, size_t line, struct error *error);

/* Keeps the claims about a comma-separated list of metrics, each of which must have one. An open
 * label that could be none of them is passed over. */
enum status claims_keep(struct claim_list *list, const char *metrics,
                        struct error *error) MUST_CHECK;

void claims_free(struct claim_list *list);

/* Orders points by their settings, in any letter case. */
int claims_compare_points(const struct point *a, const struct point *b);

/* The value that the point gives to this path, or NULL. */
const char *claims_setting(const struct point *point, const char *path);

#endif
