/* P as the rates of a Markov chain has the same stationary vector. Its diagonal is never used, so
 * nothing is subtracted, and a stiff model loses no digits. */
#include "markov/regenerative/matrix.h"

#include <stdlib.h>
#include <string.h>

#include "markov/states/store.h"

enum {
    MOST_ENTRIES = 10 * 1000 * 1000
};

static enum status add_row(struct embedded_matrix *matrix, size_t i, struct error *error) {
    const size_t size = matrix->embedded->size;
    struct moves *rows = &matrix->rows;
    if (rows->count > MOST_ENTRIES || matrix->embedded->allowance < 0) {
        return FAIL(error, STATUS_LIMIT, "the embedded chain of %zu states is too dense", size);
    }
    uint32_t *to = markov_reserve(rows->to, &rows->to_room, rows->count + size, sizeof *to);
    rows->to = to ? to : rows->to;
    double *rate = markov_reserve(rows->rate, &rows->rate_room, rows->count + size, sizeof *rate);
    rows->rate = rate ? rate : rows->rate;
    if (!to || !rate) {
        return FAIL_MEMORY(error);
    }
    memset(matrix->row, 0, size * sizeof *matrix->row);
    matrix->starts[i] = 1;
    TRY(markov_embedded_follow(matrix->embedded, matrix->starts, CUT_EXACT, matrix->row, error));
    matrix->starts[i] = 0;
    for (size_t j = 0; j < size; j++) {
        to[rows->count] = matrix->number[j];
        rate[rows->count] = matrix->row[j];
        rows->count += matrix->row[j] > 0;
    }
    rows->first[++rows->states] = (uint32_t)rows->count;
    return STATUS_OK;
}

/* The renewing state may lead to any other, which would leave elimination no levels to work by. So
 * the chain ends there, and that state's row is its start. */
static enum status solve_ending(struct embedded_matrix *matrix, struct error *error) {
    struct moves *rows = &matrix->rows;
    const size_t last = --rows->states;
    memset(matrix->row, 0, last * sizeof *matrix->row);
    for (size_t e = rows->first[last]; e < rows->count; e++) {
        matrix->row[rows->to[e]] = rows->rate[e];
    }
    matrix->row[last] = 1;
    rows->count = rows->first[last];
    for (size_t e = 0; e < rows->count; e++) {
        rows->to[e] = rows->to[e] == last ? STATE_END : rows->to[e];
    }
    TRY(markov_generator_build(&matrix->q, rows, error));
    return markov_equations_occupation(&matrix->equations, matrix->row, error);
}

static enum status solve_endless(struct embedded_matrix *matrix, struct error *error) {
    TRY(markov_generator_build(&matrix->q, &matrix->rows, error));
    return markov_equations_stationary(&matrix->equations, matrix->row, error);
}

static enum status solve(struct embedded_matrix *matrix, struct error *error) {
    struct embedded *embedded = matrix->embedded;
    const size_t size = embedded->size;
    matrix->number = arena_array(&matrix->arena, size, sizeof *matrix->number);
    matrix->starts = arena_array(&matrix->arena, size, sizeof *matrix->starts);
    matrix->row = arena_array(&matrix->arena, size, sizeof *matrix->row);
    matrix->rows.first = calloc(size + 1, sizeof *matrix->rows.first);
    if (!matrix->number || !matrix->starts || !matrix->row || !matrix->rows.first) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 1; i < size; i++) {
        matrix->number[i] = matrix->number[i - 1] + embedded->entry[i - 1];
    }
    for (size_t i = 0; i < size; i++) {
        TRY(embedded->entry[i] ? add_row(matrix, i, error) : STATUS_OK);
    }
    TRY((embedded->renewed ? solve_ending : solve_endless)(matrix, error));
    for (size_t i = 0; i < size; i++) {
        matrix->starts[i] = embedded->entry[i] ? matrix->row[matrix->number[i]] : 0;
    }
    return markov_embedded_follow(embedded, matrix->starts, CUT_EXACT, NULL, error);
}

enum status markov_matrix_solve(struct embedded_matrix *matrix, struct embedded *embedded,
                                struct equations *equations, struct error *error) {
    matrix->embedded = embedded;
    matrix->equations = (struct equations){.q = &matrix->q,
                                           .threads = equations->threads,
                                           .effort = equations->effort / 10,
                                           .stop = equations->stop,
                                           .spare_digits = equations->spare_digits};
    TRY(solve(matrix, error));
    equations->method = matrix->equations.method;
    equations->error = matrix->equations.error;
    return STATUS_OK;
}

/* No state has a higher number among the entry states than among all. */
enum status markov_matrix_poisson(struct embedded_matrix *matrix, double *b, struct error *error) {
    const struct embedded *embedded = matrix->embedded;
    for (size_t i = 0; i < embedded->size; i++) {
        b[matrix->number[i]] = b[i];
    }
    TRY(markov_equations_poisson(&matrix->equations, matrix->row, b, error));
    for (size_t i = embedded->size; i-- > 0;) {
        b[i] = embedded->entry[i] ? b[matrix->number[i]] : 0;
    }
    return STATUS_OK;
}

void markov_matrix_free(struct embedded_matrix *matrix) {
    markov_equations_free(&matrix->equations);
    markov_generator_free(&matrix->q);
    markov_moves_free(&matrix->rows);
    arena_free(&matrix->arena);
    *matrix = (struct embedded_matrix){0};
}
