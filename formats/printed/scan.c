#include "formats/printed/scan.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char *kept(struct scan *scan, const char *text) {
    if (!text && scan->status == STATUS_OK) {
        scan->status = FAIL_MEMORY(scan->error);
    }
    return text ? text : "";
}

const char *scan_text(struct scan *scan, const char *start, const char *end) {
    while (start < end && (strchr(" \t.:=,;|*\"'`-~>)]", *start) ||
                           (*start == '#' && start + 1 < end && start[1] == '#'))) {
        start += *start == '#' ? strspn(start, "#") : 1;
    }
    while (start < end && strchr(" \t.:=,;|*\"'`-~>_([", end[-1])) {
        end--;
    }
    return start < end ? kept(scan, arena_text(&scan->printed->arena, start, (size_t)(end - start)))
                       : "";
}

const char *scan_join(struct scan *scan, const char *first, const char *second) {
    return !*first ? second
           : !*second
               ? first
               : kept(scan, arena_printf(&scan->printed->arena, "%.300s %.300s", first, second));
}

void scan_add(struct scan *scan, struct printed_entry entry) {
    struct printed_text *printed = scan->printed;
    if (scan->status == STATUS_OK && printed->count == PRINTED_MAX_ENTRIES) {
        scan->status =
            FAIL(scan->error, STATUS_LIMIT,
                 "there are more numbers and headings than the limit of %d", PRINTED_MAX_ENTRIES);
    }
    if (scan->status != STATUS_OK) {
        return;
    }
    const char **texts[] = {&entry.lead, &entry.label, &entry.column, &entry.number,
                            &entry.high, &entry.tail,  &entry.list,   &entry.heading};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        *texts[i] = *texts[i] ? *texts[i] : "";
    }
    entry.line = entry.line ? entry.line : scan->line;
    entry.parted = scan->parted;
    scan->parted = false;
    struct printed_entry *entries =
        arena_grow(&printed->arena, printed->entries, printed->count, sizeof entry);
    if (!entries) {
        scan->status = FAIL_MEMORY(scan->error);
        return;
    }
    printed->entries = entries;
    entries[printed->count++] = entry;
}

size_t scan_number(const char *text) {
    static const char *const words[] = {"nan", "infinity", "inf"};
    const char *at = text + (strncmp(text, "\u2212", 3) == 0 ? 3 : *text == '-' || *text == '+');
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        const size_t length = strlen(words[i]);
        if (strncasecmp(at, words[i], length) == 0 && !isalnum((unsigned char)at[length])) {
            return (size_t)(at - text) + length;
        }
    }
    at += *at == '.';
    if (!isdigit((unsigned char)*at)) {
        return 0;
    }
    at += strspn(at, DIGITS);
    for (bool point = false; *at && strchr(".,'_", *at) && isdigit((unsigned char)at[1]);) {
        const size_t digits = strspn(at + 1, DIGITS);
        if (*at == ',' && (point || (at[1 + digits] == '.' && digits != 3 &&
                                     isdigit((unsigned char)at[2 + digits])))) {
            break; /* the comma of a list */
        }
        point = point || *at == '.';
        at += 1 + digits;
    }
    if (*at && strchr("eEdD", *at)) {
        const char *exponent = at + 1 + (at[1] == '-' || at[1] == '+');
        at = isdigit((unsigned char)*exponent) ? exponent + strspn(exponent, DIGITS) : at;
    }
    return (size_t)(at - text);
}
