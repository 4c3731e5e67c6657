#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "validate/check/read/printed/vocabulary.h"

enum letter_kind {
    GAP,
    LETTER,
    DIGIT,
    SIGN, /* a word by itself */
};

static enum letter_kind kind_of(const char *c) {
    const unsigned char byte = (unsigned char)*c;
    return byte >= 0x80 || (byte && strchr("%#/+<>", byte)) ? SIGN
           : isalpha(byte)                                  ? LETTER
           : isdigit(byte)                                  ? DIGIT
                                                            : GAP;
}

static bool goes_on(const char *c) {
    const unsigned char *byte = (const unsigned char *)c;
    const bool hump =
        isupper(byte[1]) && (islower(byte[0]) || (islower(byte[2]) && islower(byte[3])));
    return kind_of(c) == SIGN ? (byte[1] & 0xC0) == 0x80 : kind_of(c) == kind_of(c + 1) && !hump;
}

void terms_split(const char *text, char words[WORDS_SIZE]) {
    size_t length = strlen(words);
    for (const char *c = text; *c; c++) {
        if (length + 5 > WORDS_SIZE) { /* what is cut off is not known */
            memcpy(words + WORDS_SIZE - 5, " ? ", 4);
            return;
        }
        if (c[0] == '\'' && c[1] == 's' && !isalpha((unsigned char)c[2])) {
            c++;
        } else if (strncmp(c, "!=", 2) == 0) {
            length = (size_t)(stpcpy(words + length, "not ") - words);
        } else if (strncasecmp(c, "no.", 3) == 0 && (length == 0 || words[length - 1] == ' ')) {
            length = (size_t)(stpcpy(words + length, "nr ") - words);
            c += 2;
        } else if (strncmp(c, "+/-", 3) == 0) {
            length = (size_t)(stpcpy(words + length, "\u00B1 ") - words);
            c += 2;
        } else if (kind_of(c) != GAP) {
            words[length++] = (char)(*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
            words[length] = ' ';
            length += !goes_on(c);
        }
        words[length] = '\0';
    }
}

char *terms_find(char *words, const char *phrase) {
    char *at = strstr(words, phrase);
    while (at && at > words && at[-1] != ' ') {
        at = strstr(at + 1, phrase);
    }
    return at;
}

double terms_take_numbered(char *words, const char *const *nouns) {
    for (; *nouns; nouns++) {
        for (char *at = terms_find(words, *nouns); at;
             at = terms_find(at + strlen(*nouns), *nouns)) {
            char *end = at + strlen(*nouns);
            end += strspn(end, "# ");
            if (isdigit((unsigned char)*end)) {
                const double number = strtod(end, &end);
                memset(at, ' ', (size_t)(end - at));
                return number;
            }
        }
    }
    return -1;
}

/* The length of the longest of the phrases with which the words start, or 0. */
static size_t longest(const char *phrases, const char *words) {
    size_t best = 0;
    for (const char *phrase = *words ? strchr(phrases, *words) : NULL; phrase;
         phrase = strchr(phrase + 1, *words)) {
        const size_t length = phrase == phrases || phrase[-1] == ',' ? strcspn(phrase, ",") : 0;
        if (length > best && strncmp(phrase, words, length) == 0 && words[length] == ' ') {
            best = length;
        }
    }
    return best;
}

/* The terms of the phrase or word with which the words start. Moves on to the next. */
static struct terms take_phrase(const char **words) {
    const char *start = *words;
    struct terms terms = {isdigit((unsigned char)*start) ? TERM(DIGITS) : TERM(UNKNOWN), NULL, 0};
    size_t length = 0;
    for (const struct wording *wording = wordings; wording->phrases; wording++) {
        const size_t own = longest(wording->phrases, start);
        terms = own > length ? (struct terms){wording->set, wording->unit, 0} : terms;
        length = own > length ? own : length;
    }
    terms.digits = terms.set == TERM(DIGITS) ? strtod(start, NULL) : 0;
    *words += length ? length : strcspn(start, " ");
    *words += strspn(*words, " ");
    return terms;
}

/* Whether the phrase at `at` picks some customers out, as in "customers who wait" and "time of
 * delayed customers", but not in "customers who are in line" and "number of queued customers". */
static bool picks_some(uint64_t so_far, uint64_t before, const char *at, const char *after) {
    if (longest("who", at) || (longest("that,with", at) && (before & TERM(WHO)))) {
        return !longest("are,is", after);
    }
    if (!longest("delayed,queued,waiting", at) || (so_far & TERM(NUMBER))) {
        return false;
    }
    if (take_phrase(&at).set & TERM(NUMBER)) { /* "waiting customers" is one phrase */
        return so_far & (TERM(WAIT) | TERM(DELAY) | TERM(TIME));
    }
    return *after && take_phrase(&after).set == TERM(WHO);
}

/* What the phrase at `at` means only because of its neighbours, as in "server A" and "per machine".
 */
static uint64_t by_context(uint64_t so_far, uint64_t before, const char *at, const char *after) {
    if (longest("per,/", at) && after == at + longest("per,/", at) + 1) {
        const struct terms next = *after ? take_phrase(&after) : (struct terms){0};
        return next.unit || next.set == TERM(TIME) ? 0 : TERM(EACH);
    }
    if (longest("a", at) && (before & (TERM(SERVER) | TERM(MACHINE) | TERM(NODE)))) {
        return TERM(UNKNOWN);
    }
    return picks_some(so_far, before, at, after) ? TERM(SOME) : 0;
}

struct terms terms_of_words(const char *words) {
    const uint64_t states = TERM(BUSY) | TERM(UP) | TERM(DOWN) | TERM(FAILED);
    struct terms terms = {0};
    uint64_t before = 0;
    bool all = false;
    for (words += strspn(words, " "); *words;) {
        const char *at = words;
        const struct terms own = take_phrase(&words);
        const bool again = own.set & terms.set & TERM(DIGITS);
        terms.digits = own.set == TERM(DIGITS) && !again ? own.digits : terms.digits;
        terms.set |=
            own.set | by_context(terms.set, before, at, words) | (again ? TERM(UNKNOWN) : 0);
        terms.unit = own.unit ? own.unit : terms.unit;
        all = all || longest("all", at);
        before = own.set;
    }
    terms.set |= all && (terms.set & states) ? TERM(UNKNOWN) : 0; /* "all servers busy" */
    return terms;
}

struct terms terms_of(const char *text) {
    char words[WORDS_SIZE] = "";
    terms_split(text, words);
    return terms_of_words(words);
}

const struct sense *terms_sense(uint64_t set) {
    for (const struct sense *sense = senses; sense->needed; sense++) {
        if ((set & sense->needed) == sense->needed && !(set & ~(sense->needed | sense->allowed))) {
            return sense;
        }
    }
    return NULL;
}
