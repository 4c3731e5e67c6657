#include "sim/trace.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void trace_text_clear(struct trace_text *text) {
    text->length = 0;
    text->full = false;
    text->letters[0] = '\0';
}

/* A piece goes in whole or not at all, so no name is cut inside a character. */
void trace_text_add(struct trace_text *text, const char *format, ...) {
    static const char more[] = "...";
    if (text->full) {
        return;
    }
    const size_t room = sizeof text->letters - sizeof more - text->length;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(&text->letters[text->length], room, format, arguments);
    va_end(arguments);
    text->full = length < 0 || (size_t)length >= room;
    if (text->full) {
        memcpy(&text->letters[text->length], more, sizeof more);
    } else {
        text->length += (size_t)length;
    }
}

void trace_text_separate(struct trace_text *text, const char *separator) {
    if (text->length > 0) {
        trace_text_add(text, "%s", separator);
    }
}

double trace_tie_window(double widest, double time) {
    return fmin(widest, 0x1p-41 * time);
}
