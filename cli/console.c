#include "cli/console.h"

#include <stdarg.h>

static void write_line(void *stream, const char *text) {
    fputs("trivet: ", stream);
    markup_text(FORMAT_TABLE, text, stream);
    fputc('\n', stream);
}

struct output console_output(enum format format) {
    return (struct output){format, stdout, write_line, stderr};
}

void console_message(const char *message, ...) {
    char text[NOTE_SIZE];
    va_list arguments;
    va_start(arguments, message);
    vsnprintf(text, sizeof text, message, arguments);
    va_end(arguments);
    write_line(stderr, text);
}
