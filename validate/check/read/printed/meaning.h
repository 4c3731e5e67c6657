/* The metric that a label's words name in a model. No value is ever looked at. */
#ifndef VALIDATE_CHECK_READ_PRINTED_MEANING_H
#define VALIDATE_CHECK_READ_PRINTED_MEANING_H

#include "validate/check/read/printed/subject.h"

/* Terms that say where a number comes from, and not what it measures. */
#define TERMS_OF_ORIGIN (TERM(THEORY) | TERM(FORMULA) | TERM(SIMULATED) | TERM(RESULT))
#define TERMS_OF_ERROR (TERM(SE) | TERM(INTERVAL) | TERM(HALF) | TERM(LOW) | TERM(HIGH))

struct meaning {
    struct terms terms;
    const struct sense *sense; /* or NULL */
    char metric[WORDS_SIZE];   /* "" if it names none that the model has */
    char rival[WORDS_SIZE];    /* "" unless it could as well mean this one; `metric` again if the
                                  model lacks the other meaning */
};

/* The terms of a label, whose words come from `text` and have lost their subject. */
struct terms meaning_terms(const char *text, char words[WORDS_SIZE]);

void meaning_find(const struct model *model, struct subject subject, struct terms terms,
                  struct meaning *meaning);

/* For a table's header, which must name a simulated metric by itself. */
void meaning_of_header(const struct model *model, const char *header, bool percent,
                       struct meaning *meaning);

#endif
