#include "output/views/chain.h"

#include "base/number.h"
#include "output/json.h"
#include "output/table.h"

enum {
    MOST_MATRIX_STATES = 12 /* a larger generator is shown as a list of its moves */
};

struct chain_row chain_row(const struct chain_listing *chain, size_t state, size_t *next) {
    struct chain_row row = {.first = chain->rates + *next};
    for (; *next < chain->rate_count && chain->rates[*next].from == state; ++*next) {
        row.total += chain->rates[*next].rate;
    }
    row.end = chain->rates + *next;
    return row;
}

static void add_states(struct table *table, const struct chain_listing *chain, enum format format) {
    table_column(table, ALIGN_RIGHT, "state");
    table_column(table, ALIGN_RIGHT, "probability");
    table_column(table, ALIGN_LEFT, "description");
    for (size_t i = 0; i < chain->state_count; i++) {
        table_cell(table, "%zu", i + 1);
        table_number(table, format, chain->states[i].probability);
        table_cell(table, "%s", chain->states[i].words);
    }
}

static void add_matrix(struct table *table, const struct chain_listing *chain) {
    table_title(table, "Generator Q: the rate from the row's state to the column's");
    table_column(table, ALIGN_RIGHT, "from");
    for (size_t j = 0; j < chain->state_count; j++) {
        table_column(table, ALIGN_RIGHT, "%zu", j + 1);
    }
    for (size_t i = 0, next = 0; i < chain->state_count; i++) {
        struct chain_row row = chain_row(chain, i, &next);
        table_cell(table, "%zu", i + 1);
        for (size_t j = 0; j < chain->state_count; j++) {
            const double move = row.first < row.end && row.first->to == j ? row.first++->rate : 0;
            table_cell(table, "%.6g", i == j ? 0 - row.total : move);
        }
    }
}

static void add_moves(struct table *table, const struct chain_listing *chain) {
    table_title(table, "Generator Q off its diagonal; each row of Q sums to 0");
    table_column(table, ALIGN_RIGHT, "from");
    table_column(table, ALIGN_RIGHT, "to");
    table_column(table, ALIGN_RIGHT, "rate");
    for (size_t i = 0; i < chain->rate_count; i++) {
        table_cell(table, "%zu", chain->rates[i].from + 1);
        table_cell(table, "%zu", chain->rates[i].to + 1);
        table_cell(table, "%.6g", chain->rates[i].rate);
    }
}

static enum status write_tables(const char *heading, const struct chain_listing *chain,
                                const struct output *to, struct error *error) {
    struct table table = {0};
    table_title(&table, "%s: %zu state%s", heading, chain->state_count,
                chain->state_count == 1 ? "" : "s");
    add_states(&table, chain, to->format);
    TRY(table_finish(&table, to->format, to->stream, error));
    (chain->state_count <= MOST_MATRIX_STATES ? add_matrix : add_moves)(&table, chain);
    TRY(table_finish(&table, to->format, to->stream, error));
    markup_note(to, "The probabilities solve pi Q = 0 with the residual %.1e.", chain->residual);
    return STATUS_OK;
}

/* A row for each state, with its row of Q as pairs like 2:0.5. */
static void write_csv(const struct chain_listing *chain, FILE *out) {
    fputs("state,probability,description,diagonal,moves\n", out);
    for (size_t i = 0, next = 0; i < chain->state_count; i++) {
        const struct chain_row row = chain_row(chain, i, &next);
        fprintf(out, "%zu,%s,", i + 1, number_exact(chain->states[i].probability).text);
        markup_text(FORMAT_CSV, chain->states[i].words, out);
        fprintf(out, ",%s,", number_exact(0 - row.total).text);
        for (const struct listed_rate *move = row.first; move < row.end; move++) {
            fprintf(out, "%s%zu:%s", move > row.first ? " " : "", move->to + 1,
                    number_exact(move->rate).text);
        }
        fputc('\n', out);
    }
}

static enum status write_json(const struct chain_listing *chain, FILE *out, struct error *error) {
    struct json_writer writer;
    json_t *json = json_begin(&writer);
    json_put(&writer, json, "residual", json_figure(chain->residual));
    json_t *states = json_put(&writer, json, "states", json_array());
    json_t *moves = json_put(&writer, json, "transitions", json_array());
    for (size_t i = 0; i < chain->state_count; i++) {
        json_t *state = json_push(&writer, states, json_object());
        json_put(&writer, state, "state", json_integer((json_int_t)i + 1));
        json_put(&writer, state, "probability", json_figure(chain->states[i].probability));
        json_put(&writer, state, "description", json_text(chain->states[i].words));
    }
    for (size_t i = 0; i < chain->rate_count; i++) {
        json_t *move = json_push(&writer, moves, json_object());
        json_put(&writer, move, "from", json_integer((json_int_t)chain->rates[i].from + 1));
        json_put(&writer, move, "to", json_integer((json_int_t)chain->rates[i].to + 1));
        json_put(&writer, move, "rate", json_figure(chain->rates[i].rate));
    }
    return json_finish(&writer, out, error);
}

enum status show_chain(const char *heading, const struct chain_listing *chain,
                       const struct output *to, struct error *error) {
    switch (to->format) {
    case FORMAT_JSON:
        return write_json(chain, to->stream, error);
    case FORMAT_CSV:
        write_csv(chain, to->stream);
        return STATUS_OK;
    case FORMAT_JUNIT:
    CASES_OF_PROSE_FORMATS:
        return write_tables(heading, chain, to, error);
    }
    UNREACHABLE();
}
