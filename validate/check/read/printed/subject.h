/* The stage, station or region that a label or heading speaks of. */
#ifndef VALIDATE_CHECK_READ_PRINTED_SUBJECT_H
#define VALIDATE_CHECK_READ_PRINTED_SUBJECT_H

#include "model/model.h"
#include "validate/check/read/printed/terms.h"

/* A station with one stage has both names. A zeroed struct is the whole model. */
struct subject {
    const char *station, *stage; /* a region counts as a stage */
    bool foreign;                /* a numbered station that the model lacks, or several at once */
    bool by_position;
};

static inline bool subject_is_named(struct subject subject) {
    return subject.station || subject.stage || subject.foreign;
}

/* Finds a name of the model's, or "node N" for its Nth station, counted from `first`. Blanks it
 * out of the words. */
struct subject subject_take(const struct model *model, size_t first, char words[WORDS_SIZE]);

/* The N of "node N" or the like, which is blanked out, or -1. */
double subject_take_number(char words[WORDS_SIZE]);

/* The metric's full name for this subject, or "" if the model has no such metric. */
void subject_metric(const struct model *model, struct subject subject, const char *metric,
                    char name[WORDS_SIZE]);

/* The first two full names that a metric could have, if `subject` is the whole network or a station
 * with several stages; or "". One that is said to be of the `whole` is a region's or a chain's. */
void subject_guess(const struct model *model, struct subject subject, bool whole,
                   const char *metric, char first[WORDS_SIZE], char second[WORDS_SIZE]);

#endif
