/* What belongs to a value besides its number. A power of ten is read. Anything else that changes
 * what the number means is taken with it, so that no part of a value passes for the whole. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "formats/clock.h"
#include "formats/printed/scan.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

static const char *past_spaces(const char *text) {
    return text + strspn(text, " ");
}

/* The length of the first of the texts that starts here, or 0. A word must end where it does. The
 * list ends with NULL. */
static size_t one_of(const char *text, const char *const *list) {
    for (; *list; list++) {
        const size_t length = strlen(*list);
        const bool word = isalpha((unsigned char)(*list)[length - 1]);
        if (strncasecmp(text, *list, length) == 0 &&
            !(word && isalpha((unsigned char)text[length]))) {
            return length;
        }
    }
    return 0;
}

static size_t times_sign(const char *text) {
    static const char *const signs[] = {"\u00D7", "\u00B7",  "\u22C5", "*",
                                        "x",      "\\times", "\\cdot", NULL};
    return one_of(text, signs);
}

/* Copies superscripts as plain characters, and returns what follows them. */
static const char *copy_raised(const char *text, char **out) {
    static const char *const raised[] = {"\u2070", "\u00B9", "\u00B2", "\u00B3",
                                         "\u2074", "\u2075", "\u2076", "\u2077",
                                         "\u2078", "\u2079", "\u207B", "\u207A"};
    for (size_t i = 0; i < COUNT_OF(raised);) {
        if (strncmp(text, raised[i], strlen(raised[i])) == 0) {
            *(*out)++ = (DIGITS "-+")[i];
            text += strlen(raised[i]);
            i = 0;
        } else {
            i++;
        }
    }
    return text;
}

/* Copies the exponent of "^-4", "**(-4)", "^{-4}" or superscripts. NULL if there is none. */
static const char *copy_exponent(const char *text, char **out) {
    const char *at = copy_raised(text, out);
    if (at > text) {
        return isdigit((unsigned char)(*out)[-1]) ? at : NULL;
    }
    at += *at == '^' ? 1 : strncmp(at, "**", 2) == 0 ? 2 : 0;
    const bool bracket = *at == '(' || *at == '{';
    const char *start = at + bracket;
    const char *digits = start + (*start == '-' || *start == '+');
    const char *end = digits + strspn(digits, DIGITS);
    if (at == text || end == digits ||
        (bracket ? *end != ')' && *end != '}' : *end == '.' && isdigit((unsigned char)end[1]))) {
        return NULL;
    }
    *out = mempcpy(*out, start, (size_t)(end - start));
    return end + bracket;
}

size_t scan_power(const char *text, char before, char **out) {
    const bool scaled = isdigit((unsigned char)before);
    const char *at = scaled ? past_spaces(text) : text;
    if (scaled && at == text + 1 && (*at == 'e' || *at == 'E') && (at[1] == '-' || at[1] == '+') &&
        isdigit((unsigned char)at[2])) {
        return 1;
    }
    if (scaled ? times_sign(at) == 0 : !strchr(" \t:=", before)) {
        return 0;
    }
    at = scaled ? past_spaces(at + times_sign(at)) : at;
    if (strncmp(at, "10", 2) != 0) {
        return 0;
    }
    char *end = mempcpy(*out, scaled ? "e" : "1e", scaled ? 1 : 2);
    at = copy_exponent(at + 2, &end);
    *out = at ? end : *out;
    return at ? (size_t)(at - text) : 0;
}

static size_t time_unit(const char *text) {
    static const char *const units[] = {
        "ns",      "us",  "\u00B5s", "\u03BCs", "ms",   "s",    "sec",   "secs", "second",
        "seconds", "min", "mins",    "minute",  "m",    "h",    "hr",    "hrs",  "minutes",
        "hour",    "d",   "hours",   "day",     "days", "week", "weeks", "tu",   NULL};
    return *text == 'M' && !isalpha((unsigned char)text[1]) ? 0 : one_of(text, units);
}

static bool is_whole(const char *number, const char *end) {
    return number + strspn(number, DIGITS) == end;
}

/* The rest of "4 min 3 s", "4 minutes and 3 seconds" or "1h30". */
static const char *past_smaller_unit(const char *end) {
    const char *unit = past_spaces(end);
    const char *after = unit + time_unit(unit);
    const char *next = past_spaces(after + (*after == ','));
    next += strncmp(next, "and ", 4) == 0 ? 4 : 0;
    if (after == unit || !isdigit((unsigned char)*next)) {
        return end;
    }
    const char *last = next + scan_number(next);
    const size_t own = time_unit(past_spaces(last));
    return own ? past_spaces(last) + own : next == after ? last : end;
}

/* The rest of "4/5", "8:01", "0.8 * 5", "1 in 50" or "1.3 per 1000". */
static const char *past_operand(const char *end, bool whole) {
    static const char *const signs[] = {"**", "^", "\u00F7", "+ ", "per", NULL};
    static const char *const of_counts[] = {"in", "out of", "of", "/", NULL};
    const char *at = past_spaces(end);
    const size_t ratio = whole ? one_of(at, of_counts) : 0;
    const size_t sign = one_of(at, signs) ? one_of(at, signs) : ratio ? ratio : times_sign(at);
    const bool glued = (*end == ':' || *end == '/') && isdigit((unsigned char)end[1]);
    const char *operand = glued                     ? end + 1
                          : *at == '*' && at == end ? at + sign
                                                    : past_spaces(at + sign);
    const char *last = operand + scan_number(operand);
    if (*at == '^' && last == operand) {
        return at + strcspn(at, " ");
    }
    const bool elapsed = ratio && (!is_whole(operand, last) || time_unit(past_spaces(last)));
    return (glued || sign) && last > operand && !elapsed ? last : end;
}

/* The rest of a worked formula, like "1/(mu-lambda) = 5.0" or "1 - rho = 0.2". */
static const char *past_formula(const char *end, bool whole) {
    const char *at = past_spaces(end);
    const char *wide = strstr(at, "  ");
    const size_t length = strcspn(at, ",;|\t");
    const char *stop = wide && wide < at + length ? wide : at + length;
    const bool sign = (*at == '/' && !time_unit(past_spaces(at + 1))) || *at == '*' ||
                      (*at == '+' && at[1] != '/' && at[1] != '-') ||
                      (whole && (*at == '-' || (*at == '(' && at == end)));
    return sign && memchr(at, '=', (size_t)(stop - at)) ? stop : end;
}

/* The rest of "72.9k", "1.3 ppm" or "3½", and of the "1.0e+03 *" that MATLAB puts above a vector.
 */
static const char *past_scale(const char *number, const char *end) {
    static const char *const scales[] = {"thousand",     "thousands",   "million",   "millions",
                                         "billion",      "mio",         "ppm",       "ppb",
                                         "\u2030",       "permille",    "per mille", "per thousand",
                                         "\u00BC",       "\u00BD",      "\u00BE",    "nines",
                                         "basis points", "per million", NULL};
    static const char *const harmless[] = {"\u00B1", "pct", "\u2013", "\u2014", NULL};
    const char *at = past_spaces(end);
    const bool letter = *at && strchr("kKM", *at) && at - end <= 1 && strchr(" ,;)", at[1]) &&
                        !strchr("=:", *past_spaces(at + 1) ? *past_spaces(at + 1) : ' ');
    const bool factor = *at == '*' && !*past_spaces(at + 1) && at > end &&
                        memchr(number, 'e', (size_t)(end - number));
    if (letter || factor || one_of(at, scales)) {
        return at + (letter || factor ? 1 : one_of(at, scales));
    }
    const size_t letters = strspn(end, LETTERS);
    const bool suffix = (unsigned char)*end >= 0x80 || (letters > 0 && letters <= 3);
    return suffix && !time_unit(end) && !one_of(end, harmless) ? end + strcspn(end, " \t,;|)")
                                                               : end;
}

size_t scan_value(const char *text) {
    const char *end = text + scan_number(text);
    const bool whole = is_whole(text, end);
    const size_t clock = whole ? clock_length(text) : 0;
    const char *rest = end + strcspn(end, DIGITS);
    if (end == text || rest < text + clock) {
        return clock;
    }
    rest = whole ? past_smaller_unit(end) : end;
    rest = rest > end ? rest : past_formula(end, whole);
    rest = rest > end ? rest : past_operand(end, whole);
    return (size_t)((rest > end ? rest : past_scale(text, end)) - text);
}

const char *scan_bound(const char *from, const char *number) {
    static const char *const signs[] = {"<=", ">=", "<", ">", "\u2264", "\u2265"};
    static const char *const words[] = {"less than", "more than", "at most", "at least",
                                        "below",     "above",     "under",   "over"};
    const char *end = number;
    while (end > from && end[-1] == ' ') {
        end--;
    }
    for (size_t i = 0; i < COUNT_OF(signs) + COUNT_OF(words); i++) {
        const bool word = i >= COUNT_OF(signs);
        const char *bound = word ? words[i - COUNT_OF(signs)] : signs[i];
        if ((size_t)(end - from) < strlen(bound) ||
            strncmp(end - strlen(bound), bound, strlen(bound)) != 0) {
            continue;
        }
        const char *start = end - strlen(bound);
        const bool arrow = *start == '>' && start > from &&
                           (strchr("-=>", start[-1]) || memchr(from, '<', (size_t)(start - from)));
        const bool assigned = start - from >= 2 && strchr(":=", start[-2]);
        return (word ? assigned : !arrow) ? start : number;
    }
    return number;
}
