#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum number_form number_parse(const char *text, double *value) {
    if (text[strspn(text, DIGITS "+-.eE")] != '\0') {
        return NUMBER_MALFORMED;
    }
    char *end = NULL;
    errno = 0;
    *value = strtod(text, &end);
    if (end == text || *end != '\0') {
        return NUMBER_MALFORMED;
    }
    const bool lost = errno == ERANGE && (*value == 0 || isinf(*value));
    *value += 0.0; /* -0 is 0 */
    return lost ? NUMBER_OUT_OF_RANGE : NUMBER_OK;
}

bool number_is_ambiguous(const char *text, char separator) {
    text += *text == '-' || *text == '+';
    const size_t lead = strspn(text, DIGITS);
    return lead >= 1 && lead <= 3 && text[0] != '0' && text[lead] == separator &&
           strspn(text + lead + 1, DIGITS) == 3 && text[lead + 4] == '\0';
}

struct number_text number_exact(double value) {
    struct number_text number;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value) {
            break;
        }
    }
    return number;
}

bool number_has_two_digits(double number) {
    char text[32];
    snprintf(text, sizeof text, "%.1e", number);
    return strtod(text, NULL) == number;
}
