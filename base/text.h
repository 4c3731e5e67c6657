/* The one place where users' files become text: UTF-8, lines ending in \n, plain spaces. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stdio.h>

#include "base/arena.h"

enum {
    TEXT_MAX_BYTES = 64 << 20
};

/* Reads a file ("-" is standard input) and decodes it. The text is placed in `arena`. */
enum status text_read(const char *path, struct arena *arena, char **text,
                      struct error *error) MUST_CHECK;

/* Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. What is not valid UTF-8 is
 * taken for Windows-1252. `name` is for messages. */
enum status text_decode(const char *name, const char *bytes, size_t size, struct arena *arena,
                        char **text, struct error *error) MUST_CHECK;

/* The bytes in the well-formed UTF-8 character that starts here, or 0. */
size_t text_character_size(const char *text);

/* Cuts white space from both ends, in place. */
char *text_trim(char *text);

/* Equality apart from ASCII letter case, whatever the locale. */
bool text_same(const char *a, const char *b);

/* Appends to a null-terminated buffer, cutting off what does not fit. */
void text_append(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* Writes the first character, with a space for a control character and '?' for a byte that is not
 * UTF-8, and returns the bytes that it used. */
size_t text_put_character(const char *text, FILE *out);

#endif
