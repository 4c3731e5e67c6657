#include "output/markup.h"

#include <stdarg.h>
#include <string.h>

#include "base/text.h"
#include "formats/csv.h"

enum {
    LINE_WIDTH = 100
};

struct escape {
    const char *from;
    const char *to;
};

static const struct escape xml[] = {
    {"&", "&amp;"}, {"<", "&lt;"},         {">", "&gt;"},         {"\"", "&quot;"},
    {"'", "&#39;"}, {"\xEF\xBF\xBE", "?"}, {"\xEF\xBF\xBF", "?"}, {NULL, NULL},
};

static const struct escape markdown[] = {
    {"\\", "\\\\"}, {"|", "\\|"},  {"*", "\\*"},   {"`", "\\`"}, {"[", "\\["},
    {"]", "\\]"},   {"~", "\\~"},  {"$", "\\$"},   {"#", "\\#"}, {"_", "\\_"},
    {"<", "&lt;"},  {">", "&gt;"}, {"&", "&amp;"}, {NULL, NULL},
};

/* Brackets and stars are braced because `\\` at the end of a row would read them as its own. */
static const struct escape latex[] = {
    {"\\", "\\textbackslash{}"},
    {"~", "\\textasciitilde{}"},
    {"^", "\\textasciicircum{}"},
    {"<", "\\textless{}"},
    {">", "\\textgreater{}"},
    {"|", "\\textbar{}"},
    {"--", "-{}-"},
    {"±", "$\\pm$"},
    {"≈", "$\\approx$"},
    {"&", "\\&"},
    {"%", "\\%"},
    {"$", "\\$"},
    {"#", "\\#"},
    {"_", "\\_"},
    {"{", "\\{"},
    {"}", "\\}"},
    {"[", "{[}"},
    {"*", "{*}"},
    {NULL, NULL},
};

static const struct escape plain[] = {{NULL, NULL}};

static bool is_letter_or_digit(char c) {
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static void write_escaped(const struct escape *escapes, const char *text, size_t length,
                          FILE *out) {
    for (const char *at = text; at < text + length;) {
        const struct escape *escape = escapes;
        while (escape->from && strncmp(at, escape->from, strlen(escape->from)) != 0) {
            escape++;
        }
        /* Inside a word, an underscore means nothing to Markdown. */
        const bool harmless = escapes == markdown && *at == '_' && at > text &&
                              is_letter_or_digit(at[-1]) && is_letter_or_digit(at[1]);
        if (escape->from && !harmless) {
            fputs(escape->to, out);
            at += strlen(escape->from);
        } else {
            at += text_put_character(at, out);
        }
    }
}

void markup_text(enum format format, const char *text, FILE *out) {
    switch (format) {
    case FORMAT_TABLE:
    case FORMAT_JSON:
        write_escaped(plain, text, strlen(text), out);
        break;
    case FORMAT_CSV:
        csv_field(text, out);
        break;
    case FORMAT_MARKDOWN:
        write_escaped(markdown, text, strlen(text), out);
        break;
    case FORMAT_LATEX:
        write_escaped(latex, text, strlen(text), out);
        break;
    case FORMAT_JUNIT:
    case FORMAT_HTML:
        write_escaped(xml, text, strlen(text), out);
        break;
    }
}

/* Han, kana, hangul and pictographs, whose first bytes these are, take two columns. */
static size_t width_of(const char *text, size_t length) {
    size_t width = 0;
    for (size_t i = 0; i < length; i++) {
        const unsigned char byte = (unsigned char)text[i];
        const bool follows_or_combines = (byte & 0xC0) == 0x80 || byte == 0xCC;
        width += follows_or_combines ? 0 : (byte >= 0xE3 && byte <= 0xED) || byte >= 0xF0 ? 2 : 1;
    }
    return width;
}

size_t markup_width(const char *text) {
    return width_of(text, strlen(text));
}

static void wrap(const char *text, size_t column, int indent, FILE *out) {
    for (bool first = true; *text; first = false) {
        const size_t gap = strspn(text, " ");
        const size_t length = gap + strcspn(text + gap, " ");
        const bool breaks = !first && column + width_of(text, length) > LINE_WIDTH;
        if (breaks) {
            column = (size_t)fprintf(out, "\n%*s", indent, "") - 1;
        }
        const size_t skipped = breaks ? gap : 0;
        write_escaped(plain, text + skipped, length - skipped, out);
        column += width_of(text + skipped, length - skipped);
        text += length;
    }
    fputc('\n', out);
}

void markup_wrapped(const char *text, int indent, FILE *out) {
    wrap(text, (size_t)indent, indent, out);
}

void markup_note(const struct output *to, const char *message, ...) {
    char text[NOTE_SIZE];
    va_list arguments;
    va_start(arguments, message);
    vsnprintf(text, sizeof text, message, arguments);
    va_end(arguments);
    const size_t indent = strspn(text, " ");
    switch (to->format) {
    case FORMAT_TABLE:
        wrap(text, 0, (int)indent + 2, to->stream);
        break;
    case FORMAT_MARKDOWN:
    case FORMAT_LATEX:
        markup_text(to->format, text + indent, to->stream);
        fputs("\n\n", to->stream);
        break;
    case FORMAT_HTML:
        fputs("<p>", to->stream);
        markup_text(to->format, text + indent, to->stream);
        fputs("</p>\n", to->stream);
        break;
    case FORMAT_JSON:
    case FORMAT_CSV:
    case FORMAT_JUNIT:
        to->remark(to->context, text + indent);
        break;
    }
}
