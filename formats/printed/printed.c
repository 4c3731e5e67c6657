/* Printed text, line by line, without its colours, frames and log prefixes. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "formats/clock.h"
#include "formats/printed/scan.h"

enum {
    MOST_FALSE_OBJECTS = 16 /* each may cost a pass over the rest of the text */
};

/* What a frame, bullet, icon or arrow stands for, or 0. These all take three bytes. */
static char plain_sign(const char *text) {
    static const char *const signs[][2] = {{"|", "\u2502\u2503\u2551"},
                                           {"=", "\u2248\u2192\uFF1A"},
                                           {" ", "\u2022\u2026\u2713\u2714\u25B6\u25BA\u25CF"}};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        for (const char *sign = signs[i][1]; *sign; sign += 3) {
            if (strncmp(text, sign, 3) == 0) {
                return *signs[i][0];
            }
        }
    }
    const bool frame = *text == '\xE2' && text[1] >= '\x94' && text[1] <= '\x96' && text[2];
    const bool icon =
        (*text == '\xE2' && (text[1] == '\x8F' || (text[1] >= '\x98' && text[1] <= '\x9E')) &&
         text[2]) ||
        strncmp(text, "\uFE0F", 3) == 0;
    return (char)(frame ? '-' : icon ? ' ' : 0);
}

static void make_plain(const char *text, char *out) {
    for (const char *start = out; *text;) {
        const size_t power = scan_power(text, (char)(out > start ? out[-1] : ' '), &out);
        if (power > 0) {
            text += power;
        } else if (strncmp(text, "\\%", 2) == 0) { /* LaTeX's */
            text++;
        } else if (strncmp(text, "\\pm", 3) == 0) {
            out = stpcpy(out, "+/-");
            text += 3;
        } else if (text[0] == '\033' && text[1] == '[') {
            text += 2 + strspn(text + 2, DIGITS ";?");
            text += isalpha((unsigned char)*text) != 0;
        } else if (strncmp(text, "1st Qu.", 7) == 0 || strncmp(text, "3rd Qu.", 7) == 0) {
            out =
                stpcpy(out, *text == '1' ? "  p25  " : "  p75  "); /* R's summary(), as one word */
            text += 7;
        } else if (strncmp(text, "\xEF\xBC", 2) == 0 && text[2] >= '\x81' && text[2] <= '\x99') {
            *out++ = (char)(text[2] - '\x81' + '!'); /* full-width digits and signs */
            text += 3;
        } else if (*text == '\xF0' && strnlen(text, 4) == 4) { /* an emoji */
            text += 4;
        } else if ((unsigned char)*text >= 0xE2 && plain_sign(text)) {
            *out++ = plain_sign(text);
            text += 3;
        } else {
            *out++ = *text++;
        }
    }
    *out = '\0';
}

/* The length of a date, a time of day, a log level, or R's "[1]". */
static size_t prefix_length(const char *text) {
    static const char *const levels[] = {"INFO", "DEBUG", "NOTICE", "WARNING",
                                         "WARN", "info",  "[1]"};
    const char *at = text + (*text == '[');
    const size_t stamp = isdigit((unsigned char)*at) ? strspn(at, DIGITS "-/:.,TZ+") : 0;
    size_t marks = 0;
    for (size_t i = 0; i + 1 < stamp; i++) {
        marks += strchr("-/:", at[i]) != NULL;
    }
    struct duration duration;
    if (marks >= 2 && text[duration_scan(text, &duration)]) { /* alone, it is a value */
        return (size_t)(at - text) + stamp;
    }
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        const char *start = *levels[i] == '[' ? text : at;
        const size_t length = strlen(levels[i]);
        if (strncmp(start, levels[i], length) == 0 && !isalnum((unsigned char)start[length])) {
            return (size_t)(start - text) + length;
        }
    }
    return 0;
}

/* A logger's name may stand between the time and the level, or after both. */
static char *skip_prefix(char *line) {
    char *at = line + strspn(line, " \t");
    while (prefix_length(at) > 0) {
        line = at + prefix_length(at);
        line += strspn(line, "]:");
        at = line + strspn(line, " \t]|");
        at += strncmp(at, "- ", 2) == 0 ? 2 : 0;
        char *after = at + strcspn(at, " ");
        const bool dotted = memchr(at, '.', (size_t)(after - at)) && isalpha((unsigned char)*at) &&
                            after[-1] == ':' && isalpha((unsigned char)after[strspn(after, " ")]);
        char *next = after + strspn(after, " -|");
        if (prefix_length(at) == 0 &&
            (dotted || (prefix_length(next) > 0 && isupper((unsigned char)*next)))) {
            line = after;
            at = next;
        }
    }
    return line;
}

/* Takes away the number of a list's item, the brackets of a record like "Stats(L=1.5)", and the
 * markup of a row in LaTeX. */
static char *unwrap(char *line) {
    char *first = line + strspn(line, " \t");
    char *end = strchr(first, '\0');
    while (end > first && isspace((unsigned char)end[-1])) {
        end--;
    }
    const size_t digits = strspn(first, DIGITS);
    if (digits >= 1 && digits <= 2 && (first[digits] == '.' || first[digits] == ')') &&
        first[digits + 1] == ' ' && isupper((unsigned char)first[digits + 2])) {
        return first + digits + 2;
    }
    if (end - first > 2 && strncmp(end - 2, "\\\\", 2) == 0) {
        end[-2] = '\0';
        for (char *c = strchr(first, '&'); c; c = strchr(c, '&')) {
            *c = '|';
        }
        return line;
    }
    char *open = first + strcspn(first, "( =:");
    char *close = open;
    for (size_t depth = *open == '('; depth > 0 && *++close;) {
        depth = *close == '(' ? depth + 1 : *close == ')' ? depth - 1 : depth;
    }
    if (*open == '(' && open - first > 2 && *close == ')' && close + 1 == end &&
        strchr(open, '=')) {
        *open = ':';
        *close = '\0';
    }
    return line;
}

static const char *find_object(const char *line) {
    const char *first = line + strspn(line, " \t");
    const char *start = *first == '[' && first[1 + strspn(first + 1, " \t\n")] == '{'
                            ? first
                            : line + strcspn(line, "{\n");
    const char *brace = *start == '[' ? strchr(start, '{') : start;
    return *brace == '{' && strchr("\"'", brace[1 + strspn(brace + 1, " \t\n")]) ? start : NULL;
}

static bool has_letter(const char *text) {
    while (*text && !isalpha((unsigned char)*text) && (unsigned char)*text < 0x80) {
        text++;
    }
    return *text;
}

static bool has_word(const char *text) {
    while (*text && !isalpha((unsigned char)*text)) {
        text++;
    }
    return *text;
}

/* "Station 2" and "Run 3 of 10 (seed 7):" head what follows, and "Servers: 2" does not. */
static bool is_heading(const struct scan *scan, size_t before, const char *line) {
    const char *first = line + strspn(line, " ");
    const char *end = strchr(first, '\0');
    while (end > first && end[-1] == ' ') {
        end--;
    }
    bool assigned = strstr(first, "  ") || strstr(first, "..") || strpbrk(first, "=\t|");
    for (const char *c = strchr(first, ':'); c; c = strchr(c + 1, ':')) {
        assigned = assigned || scan_number(c + 1 + strspn(c + 1, " ")) > 0;
    }
    return scan->printed->count == before || !assigned || strchr(":=-*#", end[-1]);
}

static bool are_bare(const struct printed_entry *entries, size_t count) {
    bool bare = count > 0;
    for (const struct printed_entry *entry = entries; bare && entry < entries + count; entry++) {
        bare = !*entry->label && !*entry->lead && !strchr(entry->tail, ' ') &&
               (count == 1 || entry->crowded);
    }
    return bare;
}

/* R and MATLAB print a name, and its numbers on the lines below. */
static bool joins_heading(struct scan *scan, size_t before) {
    struct printed_text *printed = scan->printed;
    const size_t count = printed->count - before;
    if (before == 0 || !are_bare(printed->entries + before, count)) {
        return false;
    }
    struct printed_entry *above = &printed->entries[before - 1];
    const bool goes_on = scan->joined_line == above->line && above->line + 1 == scan->line;
    if (!goes_on && (*above->number || scan->line > above->line + 2)) {
        return false;
    }
    for (size_t i = 1; i <= count; i++) {
        above[i].label = above->label;
        above[i].crowded |= goes_on;
    }
    if (goes_on) {
        above->crowded = true;
    } else {
        above[1].parted = above->parted;
        memmove(above, above + 1, count * sizeof *above);
        printed->count--;
    }
    scan->joined_line = scan->line;
    return true;
}

/* What programs print in place of a value that they did not get. */
static bool is_no_value(const char *text) {
    static const char *const words[] = {"None", "null", "nil", "undefined", "N/A", "NA", "error"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_same(text, words[i])) {
            return true;
        }
    }
    return false;
}

/* A colon or =, or else the last letter before a decimal number, as in "Wq-16.01". */
static const char *end_of_label(const char *line) {
    const char *mark = line + strcspn(line, ":=");
    const char *at = line + strcspn(line, DIGITS);
    const char *point = at + strspn(at, DIGITS);
    if (*mark || *point != '.' || !isdigit((unsigned char)point[1])) {
        return mark;
    }
    while (at > line && !isalpha((unsigned char)at[-1])) {
        at--;
    }
    return at;
}

/* Where no number was found, "Wq: PT4M" or Fortran's "WQ = *****" may still report a value. */
static void add_heading(struct scan *scan, const char *line, bool alone) {
    const char *end = strchr(line, '\0');
    const char *error = strstr(line, "#DIV/");
    const char *mark = error && !strpbrk(line, ":=") ? error : end_of_label(line);
    const char *rest = mark + strspn(mark, ":= \t");
    struct printed_entry entry = {.label = scan_text(scan, line, end)};
    entry.heading = entry.label;
    const bool shape = strstr(rest, " double]"); /* all that MATLAB shows of a long vector */
    if (alone && !shape && has_letter(scan_text(scan, line, mark)) &&
        (strpbrk(rest, DIGITS) || *rest == '#' || is_no_value(rest) ||
         strncmp(rest, "****", 4) == 0 || (*rest && !has_word(rest) && has_letter(rest)))) {
        entry.label = scan_text(scan, line, mark);
        entry.number = rest;
        entry.unreadable = entry.worded = true;
    } else if (alone && *mark == '=' && scan_number(scan_text(scan, line, mark)) > 0) {
        entry.label = scan_text(scan, rest, end);
        entry.number = line; /* the value comes first */
        entry.unreadable = entry.worded = true;
    }
    scan_add(scan, entry);
}

/* Skips rules, and the types under the header of an R tibble. */
static void read_line(struct scan *scan, const char *line, size_t *indent) {
    struct printed_text *printed = scan->printed;
    const size_t before = printed->count;
    const size_t own_indent = strspn(line, " \t");
    if (!has_letter(line) && !strpbrk(line, DIGITS)) {
        scan->parted = scan->parted || !line[own_indent];
        return;
    }
    if (strncmp(line + own_indent, "<dbl>", 5) == 0 ||
        strncmp(line + own_indent, "<chr>", 5) == 0 ||
        strncmp(line + own_indent, "<int>", 5) == 0 || scan_row(scan, line)) {
        return;
    }
    scan->parted = scan->parted || own_indent < *indent;
    *indent = own_indent;
    scan_pairs(scan, line, NULL);
    if (joins_heading(scan, before)) {
        scan->header = NULL;
        return;
    }
    bool figures = false;
    for (size_t i = before; i < printed->count; i++) {
        figures = figures || strpbrk(printed->entries[i].number, ".%");
    }
    if (!figures && is_heading(scan, before, line)) {
        add_heading(scan, line, printed->count == before);
    }
    const bool wordy = printed->count == before + 1 && *printed->entries[before].heading;
    scan->upper_header = wordy && !scan->in_table ? scan->header : NULL;
    scan->in_table = false;
    scan->header = wordy ? line : NULL;
}

enum status printed_parse(const char *text, struct printed_text *printed, struct error *error) {
    struct scan scan = {.printed = printed, .line = 1, .error = error};
    char *rest = arena_array(&printed->arena, strlen(text) + 1, 1);
    size_t indent = 0;
    size_t false_objects = 0;
    if (!rest) {
        return FAIL_MEMORY(error);
    }
    make_plain(text, rest);
    for (; rest && scan.status == STATUS_OK; scan.line++) {
        const char *object = false_objects < MOST_FALSE_OBJECTS ? find_object(rest) : NULL;
        if (object && has_letter(scan_text(&scan, rest, object))) {
            add_heading(&scan, scan_text(&scan, rest, object), false);
        }
        scan.header = object ? NULL : scan.header;
        const size_t length = object ? scan_object(&scan, object) : 0;
        false_objects += object && length == 0;
        for (; length > 0 && rest < object + length; rest++) {
            scan.line += *rest == '\n';
        }
        char *line = strsep(&rest, "\n");
        if (strlen(line) <= SCAN_LONGEST_LINE) {
            read_line(&scan, unwrap(skip_prefix(line)), &indent);
        } else {
            scan.header = NULL;
            const size_t label = strcspn(line, ":=[");
            scan_add(&scan, (struct printed_entry){
                                .label = scan_text(&scan, line, line + (label < 80 ? label : 20)),
                                .number = "...",
                                .unreadable = true});
        }
    }
    return scan.status;
}
