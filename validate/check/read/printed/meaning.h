/* The metric that a label's words name in a model. No value is ever looked at. */
#ifndef VALIDATE_CHECK_READ_PRINTED_MEANING_H
#define VALIDATE_CHECK_READ_PRINTED_MEANING_H

#include "validate/check/read/printed/subject.h"

/* Terms that say where a number comes from, and not what it measures. */
#define TERMS_OF_ORIGIN                                                                            \
    (TERM(THEORY) | TERM(FORMULA) | TERM(SIMULATED) | TERM(RESULT) | TERM(WARMED))
#define TERMS_OF_THEORY (TERM(THEORY) | TERM(FORMULA))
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

/* For a label with no sense as a whole: takes the metric that a part of it names, unless the terms
 * of the `rest` show it to be another quantity. Otherwise changes nothing, and is false. */
bool meaning_of_part(const struct model *model, struct subject subject, const char *name,
                     struct terms rest, struct meaning *meaning);

/* The same for the words that are known, unless one of them picks some customers out. */
bool meaning_of_known_words(const struct model *model, struct subject subject, const char *text,
                            struct meaning *meaning);

/* For a sense that the network has only at a stage, station or region, of which `subject` names no
 * single one: takes the two likeliest as `metric` and `rival`. False if there are none. */
bool meaning_guess_subject(const struct model *model, struct subject subject,
                           struct meaning *meaning);

/* For a table's header, which must name a simulated metric by itself. */
void meaning_of_header(const struct model *model, const char *header, bool percent,
                       struct meaning *meaning);

#endif
