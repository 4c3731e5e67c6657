/* Text in each output format, escaped so that users' names stay text. */
#ifndef OUTPUT_MARKUP_H
#define OUTPUT_MARKUP_H

#include <stdio.h>

#include "base/status.h"

enum {
    NOTE_SIZE = 4 * MESSAGE_SIZE /* a longer paragraph is cut short */
};

enum format {
    FORMAT_TABLE,
    FORMAT_JSON,
    FORMAT_CSV,
    FORMAT_MARKDOWN,
    FORMAT_LATEX,
    FORMAT_JUNIT,
    FORMAT_HTML,
};

/* The labels of the formats that people read, which have a place for paragraphs. */
#define CASES_OF_PROSE_FORMATS                                                                     \
    case FORMAT_TABLE:                                                                             \
    case FORMAT_MARKDOWN:                                                                          \
    case FORMAT_LATEX:                                                                             \
    case FORMAT_HTML

/* Where a result goes. Nothing in output/ writes anywhere else. */
struct output {
    enum format format;
    FILE *stream;
    /* Takes each paragraph for which the format has no place. A prose format never calls it. */
    void (*remark)(void *context, const char *text);
    void *context;
};

/* Writes a text for a cell, an attribute or running prose. HTML serves for any XML, SVG included.
 * In CSV it is one whole field. Control characters and broken UTF-8 become spaces and '?'. */
void markup_text(enum format format, const char *text, FILE *out);

/* A paragraph. In JSON, CSV and JUnit it goes to `to->remark`. */
void markup_note(const struct output *to, const char *message, ...) PRINTF_LIKE(2, 3);

/* Plain text that starts in column `indent` and is broken into lines that start there too. */
void markup_wrapped(const char *text, int indent, FILE *out);

/* The columns that a text takes on a terminal. */
size_t markup_width(const char *text);

#endif
