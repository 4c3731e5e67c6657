/* Numbers to and from text. Callers run in the "C" locale: the program never leaves it, and the
 * library enters it for the length of each call. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>

enum number_form {
    NUMBER_OK,
    NUMBER_MALFORMED,    /* NaN, infinity and hexadecimal too */
    NUMBER_OUT_OF_RANGE, /* overflows a double, or underflows it */
};

/* Reads the whole of a text like -12, .5 or 1e6. */
enum number_form number_parse(const char *text, double *value);

/* Whether a text like 1,234 could have either a decimal comma or a thousands separator. */
bool number_is_ambiguous(const char *text, char separator);

struct number_text {
    char text[32];
};

/* The shortest text that reads back as the same double. */
struct number_text number_exact(double value);

/* Whether two significant digits hold it, as they do most numbers that someone chose. */
bool number_has_two_digits(double number);

#endif
