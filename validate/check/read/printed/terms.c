#include <ctype.h>
#include <stdlib.h>
#include <string.h>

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
    for (const char *phrase = strchr(phrases, *words); phrase;
         phrase = strchr(phrase + 1, *words)) {
        const size_t length = phrase == phrases || phrase[-1] == ',' ? strcspn(phrase, ",") : 0;
        if (length > best && strncmp(phrase, words, length) == 0 && words[length] == ' ') {
            best = length;
        }
    }
    return best;
}

struct terms terms_of_words(const char *words) {
    struct terms terms = {0};
    for (words += strspn(words, " "); *words; words += strspn(words, " ")) {
        const struct wording *found = NULL;
        size_t length = 0;
        for (const struct wording *wording = wordings; wording->phrases; wording++) {
            const size_t own = longest(wording->phrases, words);
            found = own > length ? wording : found;
            length = own > length ? own : length;
        }
        const bool digits = !found && isdigit((unsigned char)*words);
        if (digits && !(terms.set & TERM(DIGITS))) {
            terms.digits = strtod(words, NULL);
        }
        terms.set |= found ? found->set : digits ? TERM(DIGITS) : TERM(UNKNOWN);
        terms.unit = found && found->unit ? found->unit : terms.unit;
        words += found ? length : strcspn(words, " ");
    }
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
