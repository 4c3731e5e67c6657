#include "formats/csv.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

/* A spreadsheet would run a field that starts like a formula, unless an apostrophe comes first. */
void csv_field(const char *text, FILE *out) {
    double number = 0;
    const char first = text[strspn(text, " \t\r\n")];
    const bool formula = first && strchr("=+-@", first) && number_parse(text, &number) != NUMBER_OK;
    const char *quote = strpbrk(text, ",\";") ? "\"" : "";
    fprintf(out, "%s%s", quote, formula ? "'" : "");
    while (*text) {
        if (*text == '"') {
            fputc('"', out);
        }
        text += text_put_character(text, out);
    }
    fputs(quote, out);
}
