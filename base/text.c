#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t text_character_size(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80) {
        return 1;
    }
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4) {
        return 0;
    }
    const size_t size = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    unsigned long code = bytes[0] & (0xFFU >> (size + 1));
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    static const unsigned long smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest[size] || code > 0x10FFFF || surrogate ? 0 : size;
}

/* NULL for UTF-8. Western text has few letters beyond ASCII in a row, and they hardly ever look
 * like UTF-8. Anything else is damaged or in another code page, and decoding would garble it. */
static enum status narrow_encoding(const char *text, const char **encoding, struct error *error) {
    enum {
        FOREIGN_RUN = 4
    };
    size_t line = 1;
    size_t first_stray_line = 0;
    size_t run = 0;
    bool western = true;
    while (*text) {
        const size_t size = text_character_size(text);
        run = size == 0 && *text != '\xA0' ? run + 1 : 0;
        western &= size < 2 && run < FOREIGN_RUN;
        first_stray_line = size == 0 && first_stray_line == 0 ? line : first_stray_line;
        line += *text == '\n';
        text += size > 0 ? size : 1;
    }
    *encoding = first_stray_line > 0 ? "WINDOWS-1252" : NULL;
    return western || !*encoding ? STATUS_OK
                                 : FAIL(error, STATUS_BAD_INPUT,
                                        "line %zu is not UTF-8, and the file does not look like "
                                        "Windows-1252; save it as UTF-8",
                                        first_stray_line);
}

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t length) {
    return size >= length && memcmp(bytes, mark, length) == 0;
}

/* Without a mark, UTF-16 shows in the zero halves of its digits, spaces and line ends. */
static const char *wide_encoding(const char *bytes, size_t size) {
    if (starts_with(bytes, size, "\xFF\xFE\0\0", 4) ||
        starts_with(bytes, size, "\0\0\xFE\xFF", 4)) {
        return "UTF-32";
    }
    if (starts_with(bytes, size, "\xFF\xFE", 2) || starts_with(bytes, size, "\xFE\xFF", 2)) {
        return "UTF-16";
    }
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++) {
        zeros[i % 2] += bytes[i] == 0;
    }
    if (size % 2 != 0 || zeros[0] + zeros[1] <= size / 4) {
        return NULL;
    }
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

static enum status convert(const char *encoding, const char *bytes, size_t *size,
                           struct arena *arena, char **text, struct error *error) {
    size_t room = 3 * *size;
    *text = arena_array(arena, room + 1, 1);
    if (!*text) {
        return FAIL_MEMORY(error);
    }
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) { // NOLINT(performance-no-int-to-ptr): iconv's own error value
        return FAIL(error, STATUS_BAD_INPUT, "cannot decode %s here; save it as UTF-8", encoding);
    }
    char *in = (char *)bytes;
    char *out = *text;
    size_t left = *size;
    const size_t outcome = iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    if (outcome == (size_t)-1) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "byte %zu is neither UTF-8 nor %s; save the file as UTF-8", *size - left + 1,
                    encoding);
    }
    *size = (size_t)(out - *text);
    return STATUS_OK;
}

/* What editors and spreadsheets leave in a text without anybody seeing it. */
static const struct {
    const char *from;
    const char *to;
} invisible[] = {
    {"\r\r\n", "\n"},     {"\r\n", "\n"},       {"\r", "\n"},          {"\xEF\xBB\xBF", ""},
    {"\xE2\x80\x8B", ""}, {"\xC2\xA0", " "},    {"\xE2\x80\xAF", " "}, {"\xE2\x80\x89", " "},
    {"\xE2\x80\x8E", ""}, {"\xE2\x80\x8F", ""}, {"\x1A", ""},
};

static void normalize(char *text) {
    char *out = text;
    while (*text) {
        size_t rule = *text >= ' ' && *text <= '~' ? COUNT_OF(invisible) : 0;
        while (rule < COUNT_OF(invisible) &&
               strncmp(text, invisible[rule].from, strlen(invisible[rule].from)) != 0) {
            rule++;
        }
        if (rule == COUNT_OF(invisible)) {
            *out++ = *text++;
            continue;
        }
        text += strlen(invisible[rule].from);
        if (*invisible[rule].to) {
            *out++ = *invisible[rule].to;
        }
    }
    *out = '\0';
}

static enum status decode(const char *bytes, size_t size, struct arena *arena, char **text,
                          struct error *error) {
    if (starts_with(bytes, size, "PK\3\4", 4) || starts_with(bytes, size, "\xD0\xCF\x11\xE0", 4)) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "this is a workbook or an archive, not text; save the sheet as CSV");
    }
    const char *encoding = wide_encoding(bytes, size);
    if (!encoding) {
        *text = arena_text(arena, bytes, size);
        if (!*text) {
            return FAIL_MEMORY(error);
        }
        TRY(narrow_encoding(*text, &encoding, error));
    }
    if (encoding) {
        TRY(convert(encoding, bytes, &size, arena, text, error));
    }
    if (strlen(*text) != size) {
        return FAIL(error, STATUS_BAD_INPUT, "this is not a text file: it holds a null byte");
    }
    normalize(*text);
    return STATUS_OK;
}

enum status text_decode(const char *name, const char *bytes, size_t size, struct arena *arena,
                        char **text, struct error *error) {
    const enum status status = decode(bytes, size, arena, text, error);
    if (status != STATUS_OK) {
        error_prefix(error, "%s: ", name);
    }
    return status;
}

static enum status slurp(const char *path, FILE *file, char **bytes, size_t *size,
                         struct error *error) {
    for (size_t room = 4096;; room *= 2) {
        char *larger = realloc(*bytes, room + 1);
        if (!larger) {
            return FAIL_MEMORY(error);
        }
        *bytes = larger;
        *size += fread(*bytes + *size, 1, room + 1 - *size, file);
        if (ferror(file)) {
            return FAIL(error, STATUS_BAD_INPUT, "%s: cannot read: %s", path, strerror(errno));
        }
        if (*size > TEXT_MAX_BYTES) {
            return FAIL(error, STATUS_LIMIT, "%s: the file is larger than the limit of %d MiB",
                        path, TEXT_MAX_BYTES >> 20);
        }
        if (feof(file)) {
            return STATUS_OK;
        }
    }
}

enum status text_read(const char *path, struct arena *arena, char **text, struct error *error) {
    const bool piped = strcmp(path, "-") == 0;
    FILE *file = piped ? stdin : fopen(path, "rbe");
    if (!file) {
        const enum status status = errno == ENOMEM ? STATUS_NO_MEMORY : STATUS_BAD_INPUT;
        return FAIL(error, status, "%s: cannot open: %s", path, strerror(errno));
    }
    char *bytes = NULL;
    size_t size = 0;
    enum status status = slurp(path, file, &bytes, &size, error);
    if (status == STATUS_OK) {
        status = text_decode(path, bytes, size, arena, text, error);
    }
    free(bytes);
    if (!piped) {
        fclose(file);
    }
    return status;
}

char *text_trim(char *text) {
    text += strspn(text, " \t\n\r");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\n\r", text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}

static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool text_same(const char *a, const char *b) {
    while (*a && lower(*a) == lower(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

void text_append(char *buffer, size_t size, const char *format, ...) {
    const size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer + used, size - used, format, arguments);
    va_end(arguments);
}

size_t text_put_character(const char *text, FILE *out) {
    const unsigned char *bytes = (const unsigned char *)text;
    const size_t size = text_character_size(text);
    if (size == 0) {
        fputc('?', out);
        return 1;
    }
    if (bytes[0] < ' ' || bytes[0] == 0x7F || (bytes[0] == 0xC2 && bytes[1] < 0xA0)) {
        fputc(' ', out);
    } else {
        fwrite(text, 1, size, out);
    }
    return size;
}
