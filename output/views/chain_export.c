#include "output/views/chain_export.h"

#include <string.h>

#include "base/number.h"
#include "output/views/chain.h"

static void write_entry(size_t from, size_t to, double rate, FILE *out) {
    fprintf(out, "%zu %zu %s\n", from + 1, to + 1, number_exact(rate).text);
}

void show_chain_mtx(const char *heading, const struct chain_listing *chain, FILE *out) {
    fputs("%%MatrixMarket matrix coordinate real general\n% Generator of ", out);
    markup_text(FORMAT_TABLE, heading, out);
    fputs("\n% state, probability, description\n", out);
    for (size_t i = 0; i < chain->state_count; i++) {
        fprintf(out, "%% %zu %s ", i + 1, number_exact(chain->states[i].probability).text);
        markup_text(FORMAT_TABLE, chain->states[i].words, out);
        fputc('\n', out);
    }
    fprintf(out, "%zu %zu %zu\n", chain->state_count, chain->state_count,
            chain->rate_count + chain->state_count);
    for (size_t i = 0, next = 0; i < chain->state_count; i++) {
        const struct chain_row row = chain_row(chain, i, &next);
        write_entry(i, i, 0 - row.total, out);
        for (const struct listed_rate *move = row.first; move < row.end; move++) {
            write_entry(i, move->to, move->rate, out);
        }
    }
}

/* Graphviz reads XML entities in a label, and a backslash as the start of a command. Each part of
 * a description gets a line. */
static void write_label(const char *text, FILE *out) {
    while (*text) {
        char piece[MESSAGE_SIZE];
        size_t length = strcspn(text, "\\;");
        length = length < sizeof piece ? length : sizeof piece - 1;
        snprintf(piece, sizeof piece, "%.*s", (int)length, text);
        markup_text(FORMAT_HTML, piece, out);
        text += length;
        if (strncmp(text, "; ", 2) == 0) {
            fputs("\\n", out);
            text += 2;
        } else if (*text == ';' || *text == '\\') {
            fputs(*text++ == ';' ? ";" : "\\\\", out);
        }
    }
}

void show_chain_dot(const char *heading, const struct chain_listing *chain, FILE *out) {
    fputs("digraph chain {\n  label=\"", out);
    write_label(heading, out);
    fputs("\";\n  node [shape=box, style=rounded];\n", out);
    for (size_t i = 0; i < chain->state_count; i++) {
        fprintf(out, "  %zu [label=\"state %zu: %.6g\\n", i + 1, i + 1,
                chain->states[i].probability);
        write_label(chain->states[i].words, out);
        fputs("\"];\n", out);
    }
    for (size_t i = 0; i < chain->rate_count; i++) {
        fprintf(out, "  %zu -> %zu [label=\"%.6g\"];\n", chain->rates[i].from + 1,
                chain->rates[i].to + 1, chain->rates[i].rate);
    }
    fputs("}\n", out);
}
