/* The field's words for what a simulator reports. A label is a set of terms, so the order of its
 * words and the style of a key do not matter. One word that is not known makes it unknown, which
 * keeps "mean wait of those who waited" from passing for the mean wait. So does a word that
 * negates, scales or restricts, unless a sense accounts for it: NOT makes a share its complement,
 * EACH divides by something other than time, and SOME leaves part of the run out. */
#ifndef VALIDATE_CHECK_READ_PRINTED_TERMS_H
#define VALIDATE_CHECK_READ_PRINTED_TERMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* clang-format off */
#define TERMS(X) \
    X(MEAN) X(WHO) X(NUMBER) X(TIME) X(WAIT) X(DELAY) X(QUEUE) X(SYSTEM) X(NODE) X(WHOLE) \
    X(RESPONSE) X(L) X(W) X(RHO) X(UTILIZATION) X(BUSY) X(SERVER) X(SHARE) X(PERCENT) X(RATE) \
    X(LOSS) X(BLOCK) X(ABANDON) X(THROUGHPUT) X(SERVED) X(AVAILABILITY) X(MACHINE) X(DOWN) X(UP) \
    X(FAILED) X(FAILURE) X(MTTF) X(FIRST) X(REPAIR) X(SERVICE) X(ARRIVAL) X(EMPTY) X(PROFIT) \
    X(TOTAL) X(STATISTIC) X(THEORY) X(FORMULA) X(SIMULATED) X(RESULT) X(INPUT) X(PROMPT) X(RUN) X(PROGRESS) \
    X(WARMUP) X(CLOCK) X(SE) X(INTERVAL) X(HALF) X(LOW) X(HIGH) X(PER) X(EACH) X(NOT) X(SOME) X(WARMED) \
    X(SYMBOL) X(DIGITS) X(UNKNOWN)
/* clang-format on */

#define TERM_ENUMERATOR(name) TERM_##name,
enum term {
    TERMS(TERM_ENUMERATOR)
};

#define TERM(name) ((uint64_t)1 << TERM_##name)

enum {
    WORDS_SIZE = 512
};

struct terms {
    uint64_t set;
    const char *unit; /* of time, like "minutes", or NULL */
    double digits;    /* the first number among the words */
};

/* Lower-case words, each followed by a space: "avgWait_2" gives "avg wait 2 ". Appends. */
void terms_split(const char *text, char words[WORDS_SIZE]);

/* Where the phrase, which ends with a space, stands among the words, or NULL. */
char *terms_find(char *words, const char *phrase);

/* The number after one of the nouns, as in "run 3", or -1. Both are blanked out. The list ends with
 * NULL. */
double terms_take_numbered(char *words, const char *const *nouns);

struct terms terms_of_words(const char *words);
struct terms terms_of(const char *text);

enum sense_kind {
    SENSE_METRIC,
    SENSE_OFTEN_INPUT, /* a metric, whose name is as often that of a parameter */
    SENSE_INPUT,
    SENSE_LENGTH,
};

struct sense {
    uint64_t needed, allowed;
    enum sense_kind kind;
    const char *fleet,
        *network;      /* the metric or length in each, or NULL; a last dot awaits a number */
    const char *rival; /* what other authors mean by the same words, or NULL */
};

/* NULL for a label that means nothing to us. */
const struct sense *terms_sense(uint64_t set);

#endif
