/* The labelled numbers of one line. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "formats/printed/scan.h"

/* A number, or a range with its brackets. */
struct figure {
    const char *start, *end;
    const char *number, *high;
    bool unreadable; /* all from `start` to `end` is its value */
};

static const char *skip_spaces(const char *text) {
    return text + strspn(text, " \t");
}

static bool is_letter(char c) {
    return isalpha((unsigned char)c) || (unsigned char)c >= 0x80;
}

static size_t plus_minus(const char *text) {
    return strncmp(text, "+/-", 3) == 0                                     ? 3
           : strncmp(text, "\u00B1", 2) == 0 || strncmp(text, "+-", 2) == 0 ? 2
                                                                            : 0;
}

static const char *past_number(const char *text) {
    const char *end = text + scan_number(text);
    return end > text && *skip_spaces(end) == '%' ? skip_spaces(end) + 1 : end;
}

/* "[1.2, 1.4]", "1.2 to 1.4" or "1.2 - 1.4". */
static bool read_range(const char *at, struct figure *figure) {
    static const char *const links[] = {"to ", "..", "-", "\u2013", ",", ";"};
    const bool bracket = *at == '[' || *at == '(';
    const char *low = bracket ? skip_spaces(at + 1) : at;
    const char *link = skip_spaces(past_number(low));
    for (size_t i = 0; scan_number(low) > 0 && i < COUNT_OF(links) - (bracket ? 0 : 2); i++) {
        if (strncmp(link, links[i], strlen(links[i])) != 0) {
            continue;
        }
        const char *high = skip_spaces(link + strlen(links[i]));
        const char *end = past_number(high);
        const bool closed = *skip_spaces(end) == ']' || *skip_spaces(end) == ')';
        const bool signed_number = *link == '-' && high == link + 1 && link[-1] == ' ';
        if (end > high && !signed_number && (closed || !bracket)) {
            *figure = (struct figure){at, bracket ? skip_spaces(end) + 1 : end, low, high, false};
            return true;
        }
    }
    return false;
}

static bool follows_separator(const char *from, const char *at) {
    const char *c = at;
    while (c > from && strchr(" \"'*", c[-1])) {
        c--;
    }
    return c == from || at - c > 1 || strchr(":=|\t~", c[-1]) ||
           (c - from > 1 && (strncmp(c - 2, "..", 2) == 0 || strncmp(c - 2, "->", 2) == 0 ||
                             strncmp(c - 2, "=>", 2) == 0));
}

/* Whether a value is assigned to the text that starts here, as to "0.5 min" in "0.5 min: 0.3". */
static bool ends_label(const char *text) {
    const char *mark = text + strcspn(text, ":=,;|");
    return (*mark == ':' || *mark == '=') && scan_number(skip_spaces(mark + 1)) > 0;
}

/* The 1 of "1 - rho", which is not that of "Run 1 - rho". */
static bool starts_complement(const char *from, const char *at) {
    return *at == '1' && *skip_spaces(at + 1) == '-' &&
           (follows_separator(from, at) || at[-1] == '(') &&
           is_letter(*skip_spaces(skip_spaces(at + 1) + 1)) && ends_label(at);
}

/* The numbers in "Station 2 utilization", "95% CI" and "wait > 0.5: 0.3" are parts of their labels.
 */
static bool is_value(const char *from, const char *at) {
    const char *end = at + scan_number(at);
    const char *next = skip_spaces(past_number(at));
    const char *bound = scan_bound(from, at);
    if (bound < at) {
        return follows_separator(from, bound) || !ends_label(at);
    }
    const bool per_unit = at == from + 1 && strncmp(at, "1/", 2) == 0 && is_letter(at[2]);
    const bool ordinal = strncmp(end, "th ", 3) == 0 || strncmp(end, "th-", 3) == 0;
    if (per_unit || (ordinal && !follows_separator(from, at)) || starts_complement(from, at)) {
        return false;
    }
    if (at + scan_value(at) > end && !is_letter(*end) && *end != '/') {
        return follows_separator(from, at) || !strchr(":=", at[scan_value(at)]) ||
               !at[scan_value(at)];
    }
    if (strncasecmp(next, "ci", 2) == 0 || strncasecmp(next, "conf", 4) == 0 ||
        strncasecmp(next, "c.i", 3) == 0) {
        if (next > end && memchr(end, '%', (size_t)(next - end)) && *at == '9') {
            return false;
        }
    }
    if (*end == '/' && isdigit((unsigned char)end[1]) && !follows_separator(from, at)) {
        return false;
    }
    if (*next == ':' || *next == '=') {
        return at > from && follows_separator(from, at) && memchr(from, '=', (size_t)(at - from));
    }
    if (follows_separator(from, at)) {
        const bool listed = at == from && strchr(".)", *end) && *end && end[1] == ' ';
        return !listed;
    }
    const bool whole = strspn(at, DIGITS ",") >= (size_t)(end - at);
    const char *later = strpbrk(end, DIGITS);
    const char *noun_end = next + strcspn(next, " ,)");
    const bool counts = noun_end > next && noun_end[-1] == 's' && *noun_end &&
                        *noun_end != ' '; /* "of 10 runs, ..." */
    return whole ? !later || counts || plus_minus(next) || *end == ',' || *next == '(' ||
                       (next > end && next[-1] == '%') || memchr(at, ',', (size_t)(end - at))
                 : !is_letter(*at) || !*next;
}

static bool starts_word(const char *from, const char *at) {
    const bool leader = at - from > 1 && strchr("._-", at[-1]) && at[-2] == at[-1];
    if (at == from || leader) {
        return at == from || *at != at[-1];
    }
    if (at[-1] == ':' && at - from > 1 && isdigit((unsigned char)at[-2]) &&
        strspn(at, DIGITS) == 2) {
        return false; /* minutes or seconds */
    }
    const size_t digits = strspn(at, DIGITS);
    if (digits > 0 && at - from > 1 && isalpha((unsigned char)at[-1]) &&
        isalpha((unsigned char)at[-2])) {
        return at[digits] == '.' && !*skip_spaces(past_number(at)); /* the space was forgotten */
    }
    const bool sign =
        at - from > 1 && (plus_minus(at - 2) || (at - from > 2 && plus_minus(at - 3)));
    return sign || strchr(" \t:=|([,;\"'*~>$", at[-1]) || scan_bound(from, at) < at;
}

static struct figure figure_at(const char *from, const char *at) {
    const char *start = scan_bound(from, at);
    const bool longer = scan_value(at) > scan_number(at);
    return (struct figure){start, longer ? at + scan_value(at) : past_number(at), at, NULL,
                           longer || start < at};
}

/* Those that touch a word, as in P(N=3), or close a label, as in "Wq (20 runs): 4.1". */
static bool are_label_brackets(const char *from, const char *open, const char *close) {
    const char *next = *close ? skip_spaces(close + 1) : close;
    const bool closes = (*next == ':' || *next == '=') && ends_label(next);
    return *close && open > from && (is_letter(open[-1]) || (closes && skip_spaces(from) < open));
}

/* The next value at or after `from`. */
static bool find_figure(const char *from, struct figure *figure) {
    for (const char *at = from; *at; at++) {
        const bool opens = *at == '(' || *at == '[';
        const size_t inside = opens ? strcspn(at, ")]") : 0;
        if (opens && are_label_brackets(from, at, at + inside)) {
            at += inside;
        } else if (starts_word(from, at) && scan_value(at) == scan_number(at) &&
                   read_range(at, figure)) {
            return true;
        } else if (starts_word(from, at) && scan_number(at) > 0) {
            if (is_value(from, at)) {
                *figure = figure_at(from, at);
                return true;
            }
            at += scan_number(at) - 1;
        }
    }
    return false;
}

static size_t unit_length(const char *text) {
    static const char *const units[] = {"s",       "ms", "sec", "secs", "seconds", "min", "mins",
                                        "minutes", "h",  "hr",  "hrs",  "hours",   "days"};
    const size_t length = strcspn(text, " ");
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (strlen(units[i]) == length && strncmp(text, units[i], length) == 0) {
            return length;
        }
    }
    return 0;
}

/* Between two values stand the tail of one and the label of the other. */
static const char *end_of_tail(const char *start, const char *limit) {
    const char *first = skip_spaces(start);
    const char *last = limit;
    while (last > first && strchr(" \t:=.", last[-1])) {
        last--;
    }
    const char *end = first < last && first + unit_length(first) < last && first - start < 2
                          ? first + unit_length(first)
                          : start;
    for (const char *c = start; c < last; c++) {
        const size_t inside = strcspn(c, ")]");
        if ((*c == '(' || *c == '[') && c + inside < limit) {
            c += inside;
            end = c - inside <= skip_spaces(end) ? c + 1 : end;
        } else if (strchr(",;|([", *c) || plus_minus(c) ||
                   (c > first && first - start < 2 && (*c == '\t' || (*c == ' ' && c[1] == ' ')))) {
            return c;
        } else if (*c == ':' || *c == '=') {
            break;
        }
    }
    return end;
}

/* What stands before the last colon, question mark or closing bracket is the lead. */
static void read_label(struct scan *scan, const char *start, const char *end,
                       struct printed_entry *entry) {
    while (end > start && strchr(" \t.:=->|", end[-1]) && !plus_minus(end - 1)) {
        if (end - start > 1 && (plus_minus(end - 2) || (end - start > 2 && plus_minus(end - 3)))) {
            break;
        }
        end--;
    }
    const char *cut = start;
    const char *closed = start; /* a dash or bar inside brackets parts nothing */
    for (const char *c = start; c < end; c++) {
        closed =
            (*c == '(' || *c == '[') && c + strcspn(c, ")]") < end ? c + strcspn(c, ")]") : closed;
        if (plus_minus(c) && c + plus_minus(c) == end) {
            entry->label = "\u00B1";
            return;
        }
        if (*c == '=' && c > start && is_letter(c[-1]) &&
            !memchr(start, '(', (size_t)(c - start))) {
            const char *space = memchr(c, ' ', (size_t)(end - c)); /* as in level=info */
            cut = space && space > c + 1 ? space : cut;
        }
        const bool tag = *c == ']' && *skip_spaces(start) == '[' && c + 1 < end;
        const bool dash =
            strncmp(c, " - ", 3) == 0 && !(c > start && starts_complement(start, c - 1));
        cut = strchr(":?", *c) || tag || ((dash || *c == '|') && c >= closed) ? c + 1 : cut;
    }
    const char *lead = scan_text(scan, start, cut);
    entry->lead = *lead ? lead : entry->lead;
    entry->label = scan_text(scan, cut, end);
}

static const char *copy_of(struct scan *scan, const char *start, const char *end) {
    const char *text = arena_text(&scan->printed->arena, start, (size_t)(end - start));
    if (!text) {
        scan->status = FAIL_MEMORY(scan->error);
    }
    return text;
}

void scan_pairs(struct scan *scan, const char *text, const struct printed_entry *cell) {
    struct printed_entry entry = cell ? *cell : (struct printed_entry){0};
    struct figure figure;
    bool more = find_figure(text, &figure);
    for (bool first = true, crowded = false; more; first = false) {
        struct figure next;
        more = find_figure(figure.end, &next);
        const char *end = more ? end_of_tail(figure.end, next.start) : strchr(figure.end, '\0');
        if (!cell || !first) {
            read_label(scan, text, figure.start, &entry);
        } else if (plus_minus(text)) {
            entry.column = scan_join(scan, entry.column, "\u00B1");
        }
        const bool bare =
            more && !next.high && figure.end + strspn(figure.end, " \t,;|/") == next.number;
        entry.number = figure.unreadable ? copy_of(scan, figure.start, figure.end)
                                         : copy_of(scan, figure.number, past_number(figure.number));
        entry.high = figure.high ? copy_of(scan, figure.high, past_number(figure.high)) : "";
        entry.unreadable = figure.unreadable;
        entry.tail = scan_join(scan, scan_text(scan, figure.end, end), cell ? cell->tail : "");
        entry.crowded = bare || crowded;
        scan_add(scan, entry);
        crowded = bare;
        text = end;
        figure = more ? next : figure;
    }
}
