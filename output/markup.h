/* Text in each output format, escaped so that users' names stay text. */
#ifndef OUTPUT_MARKUP_H
#define OUTPUT_MARKUP_H

#include <stdio.h>

#include "base/status.h"

enum format {
    FORMAT_TABLE,
    FORMAT_JSON,
    FORMAT_CSV,
    FORMAT_MARKDOWN,
    FORMAT_LATEX,
    FORMAT_JUNIT,
    FORMAT_HTML,
};

/* Writes a text for a cell, an attribute or running prose. HTML serves for any XML, SVG included.
 * In CSV it is one whole field. Control characters and broken UTF-8 become spaces and '?'. */
void markup_text(enum format format, const char *text, FILE *out);

/* A paragraph. CSV has no place for one, so there it goes to standard error. */
void markup_note(enum format format, FILE *out, const char *message, ...) PRINTF_LIKE(3, 4);

/* One line on standard error, after the program's name. */
void markup_message(const char *message, ...) PRINTF_LIKE(1, 2);

/* Plain text that starts in column `indent` and is broken into lines that start there too. */
void markup_wrapped(const char *text, int indent, FILE *out);

/* The columns that a text takes on a terminal. */
size_t markup_width(const char *text);

#endif
