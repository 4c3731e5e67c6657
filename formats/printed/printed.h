/* What a program printed for people, as labelled numbers and headings. Syntax only. */
#ifndef FORMATS_PRINTED_PRINTED_H
#define FORMATS_PRINTED_PRINTED_H

#include <stdbool.h>

#include "base/arena.h"

enum {
    PRINTED_MAX_ENTRIES = 200000
};

/* In "Station 2: mean delay = 3.5 min", the lead is "Station 2" and the tail "min". In a table the
 * label is the row's, and in JSON the lead is the keys above. No text is NULL. */
struct printed_entry {
    const char *lead, *label, *column;
    const char *number; /* "" in a plain heading, whose text is its label */
    const char *high;   /* of a range, whose low end is `number` */
    const char *tail;
    const char *list;    /* the key of the JSON list that holds it; its label is like "key.0" */
    const char *heading; /* the whole line, if that heads what follows */
    bool unreadable;     /* `number` is more than a number, like "0:08:01" or "< 0.001" */
    bool worded;         /* or may be no figure at all, like "PT4M" or "M/M/1" */
    bool crowded;   /* one of several numbers after one label, with nothing to tell them apart */
    bool parted;    /* an empty line or a smaller indent parts it from the number before */
    bool in_object; /* of JSON, where sharing a line means nothing */
    size_t line;
};

/* A zeroed struct is empty. The half-width in "3.5 ± 0.1" is an entry with the label "±". */
struct printed_text {
    size_t count;
    struct printed_entry *entries;
    struct arena arena;
};

/* `text` has been through base/text.h. The arena is to be freed whatever this returns. */
enum status printed_parse(const char *text, struct printed_text *printed,
                          struct error *error) MUST_CHECK;

#endif
