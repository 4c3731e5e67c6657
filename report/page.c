#include "report/page.h"

#include <math.h>
#include <string.h>

#include "output/batch/cells.h"
#include "output/chart/svg.h"

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:66rem;"
    "margin:0 auto;padding:1rem}\n"
    "h1,h2{line-height:1.2}h2{margin-top:2.5rem;padding-top:1rem;border-top:1px solid #ccc}\n"
    "h1,h2,p,li{overflow-wrap:anywhere}p{max-width:46rem}a{color:#0062a0}\n"
    "svg{max-width:100%;height:auto;vertical-align:top;margin:.5rem 0}\n"
    ".table{overflow-x:auto;margin:1rem 0;background:" /* a shadow while there is more to see */
    "linear-gradient(#fff,#fff) right/1rem 100% no-repeat local,"
    "linear-gradient(90deg,#fff,#bbb) right/1rem 100% no-repeat}\n"
    "table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:.2rem .6rem;text-align:left}td{white-space:nowrap}\n"
    "th{border-bottom:2px solid #777;vertical-align:bottom}\n"
    "tr:nth-child(odd) td{background:#2040600e}.number{text-align:right}\n"
    "footer{margin-top:3rem;color:#555;font-size:.9rem}\n"
    "@media(max-width:30rem){body{padding:.6rem}table{font-size:.75rem}th,td{padding:.2rem "
    ".3rem}}\n";

void page_paragraphs(const char *text, const struct output *page) {
    while (text && *(text += strspn(text, "\n"))) {
        const char *gap = strstr(text, "\n\n");
        const size_t length = gap ? (size_t)(gap - text) : strlen(text);
        const int shown = length < 4000 ? (int)length : 4000;
        markup_note(page, "%.*s", shown, text);
        text += shown;
    }
}

/* With as many decimals as show two digits of the half-width. */
static void add_estimate(struct table *table, double value, double half, int digits) {
    const double decimals = fmax(0, 1 - floor(log10(half)));
    if (decimals <= 9 && fabs(value) < 1e12) {
        table_cell(table, "%.*f ± %.*f", (int)decimals, value, (int)decimals, half);
    } else {
        table_cell(table, "%.*g ± %.2g", digits, value, half);
    }
}

void page_estimate_cell(struct table *table, const struct value *value, bool share) {
    const double scale = share ? 100 : 1;
    switch (value->state) {
    case VALUE_KNOWN:
        if (share && value->se > 0 && 1 - value->low <= SHOW_LEAST_GAP) {
            table_cell(table, SHOW_MORE_NINES);
            break;
        }
        add_estimate(table, scale * value->value,
                     scale * fmax(value->high - value->value, value->value - value->low),
                     share ? show_share_digits(value->value, 6) : 6);
        break;
    case VALUE_RARE:
        table_cell(
            table, "(%s)",
            table_figure(scale * value->value, share ? show_share_digits(value->value, 3) : 3)
                .text);
        break;
    case VALUE_ABSENT:
    case VALUE_UNDEFINED:
        table_cell(table, "-");
        break;
    }
}

static enum status open_file(struct study *study, const char *name, const char *part,
                             const char *ending, FILE **out, struct error *error) {
    const char *path = arena_printf(&study->arena, "%s/%s%s%s.%s", study->folder, name,
                                    part ? "." : "", part ? part : "", ending);
    return path ? file_set_add(&study->files, path, out, error) : FAIL_MEMORY(error);
}

static enum status write_table(const char *title, table_filler *fill, const void *context,
                               enum format format, FILE *out, struct error *error) {
    struct table table = {.title = title};
    enum status status = fill(context, format, &table, error);
    if (status == STATUS_OK) {
        status = table_write(&table, format, out, error);
    }
    table_free(&table);
    return status;
}

enum status section_table(struct section *section, const char *part, table_filler *fill,
                          const void *context, struct error *error) {
    static const struct {
        enum format format;
        const char *ending;
    } files[] = {{FORMAT_MARKDOWN, "md"}, {FORMAT_CSV, "csv"}, {FORMAT_LATEX, "tex"}};
    struct study *study = section->study;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        FILE *out = NULL;
        TRY(open_file(study, section->node->key, part, files[i].ending, &out, error));
        TRY(write_table(section->title, fill, context, files[i].format, out, error));
    }
    fputs("<div class=\"table\">\n", study->page.stream);
    TRY(write_table(NULL, fill, context, FORMAT_HTML, study->page.stream, error));
    fputs("</div>\n", study->page.stream);
    return STATUS_OK;
}

static enum status write_chart(struct section *section, const struct chart *chart,
                               struct error *error) {
    char number[32];
    FILE *out = NULL;
    snprintf(number, sizeof number, "%zu", ++section->chart_count);
    TRY(open_file(section->study, section->node->key, number, "svg", &out, error));
    TRY(chart_write(chart, 1, out, error));
    return chart_write(chart, 1, section->study->page.stream, error);
}

enum status section_chart(struct section *section, struct chart *chart, struct error *error) {
    const enum status status = write_chart(section, chart, error);
    chart_free(chart);
    return status;
}

enum status page_begin(struct study *study, struct error *error) {
    study->page.format = FORMAT_HTML;
    TRY(open_file(study, "index", NULL, "html", &study->page.stream, error));
    FILE *page = study->page.stream;
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>",
          page);
    markup_text(FORMAT_HTML, study->title, page);
    fprintf(page, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<h1>", style);
    markup_text(FORMAT_HTML, study->title, page);
    fputs("</h1>\n", page);
    page_paragraphs(study->text, &study->page);
    fputs("<ol>\n", page);
    for (size_t i = 0; i < study->sections->count; i++) {
        const struct node *section = study->sections->children[i];
        const struct node *title = node_find_any_case(section, "title");
        fprintf(page, "<li><a href=\"#%s\">", section->key);
        markup_text(FORMAT_HTML, title ? title->text : section->key, page);
        fputs("</a></li>\n", page);
    }
    fputs("</ol>\n", page);
    return STATUS_OK;
}

void page_end(const struct study *study) {
    fprintf(study->page.stream,
            "<footer>Made by Trivet " TRIVET_VERSION " with seed %llu.</footer>\n"
            "</body>\n</html>\n",
            (unsigned long long)study->options.run.seed);
}
