#include "base/option.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

/* A number that must stay below 1 may be given in percent. */
static bool parse_number(const char *text, double below, double *value) {
    char digits[64] = "";
    const size_t length = strcspn(text, "%");
    if (below > 1 || strcmp(text + length, "%") != 0 || length >= sizeof digits) {
        return number_parse(text, value) == NUMBER_OK;
    }
    memcpy(digits, text, length);
    const bool parsed = number_parse(digits, value) == NUMBER_OK;
    *value /= 100;
    return parsed;
}

enum status option_number(const char *name, const char *text, double above, double below,
                          double *value, struct error *error) {
    if (!text || (parse_number(text, below, value) && *value > above && *value < below)) {
        return STATUS_OK;
    }
    return isinf(below) ? FAIL(error, STATUS_BAD_INPUT,
                               "%s: expected a number above %g, found '%s'", name, above, text)
                        : FAIL(error, STATUS_BAD_INPUT,
                               "%s: expected a number between %g and %g, found '%s'", name, above,
                               below, text);
}

static bool parse_count(const char *text, uint64_t *value) {
    if (*text && text[strspn(text, "0123456789")] == '\0') {
        errno = 0;
        *value = strtoull(text, NULL, 10);
        return errno == 0;
    }
    double number = 0;
    if (number_parse(text, &number) != NUMBER_OK || number < 0 || number >= 0x1p64 ||
        number != floor(number)) {
        return false;
    }
    *value = (uint64_t)number;
    return true;
}

enum status option_count(const char *name, const char *text, uint64_t least, uint64_t most,
                         uint64_t *value, struct error *error) {
    if (!text || (parse_count(text, value) && *value >= least && *value <= most)) {
        return STATUS_OK;
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: expected a whole number from %" PRIu64 " to %" PRIu64 ", found '%s'", name,
                least, most, text);
}

enum status option_word(const char *name, const char *word, const char *const *choices, int *value,
                        struct error *error) {
    if (!word) {
        return STATUS_OK;
    }
    char known[256] = "";
    for (int i = 0; choices[i]; i++) {
        if (text_same(choices[i], word)) {
            *value = i;
            return STATUS_OK;
        }
        text_append(known, sizeof known, "%s%s", i > 0 ? ", " : "", choices[i]);
    }
    return FAIL(error, STATUS_BAD_INPUT, "%s: expected one of %s, found '%s'", name, known, word);
}
