/* Standard output and standard error. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include "output/markup.h"

/* Results go to standard output, and remarks that the format has no place for to standard error. */
struct output console_output(enum format format);

/* One line on standard error, after the program's name. */
void console_message(const char *message, ...) PRINTF_LIKE(1, 2);

#endif
