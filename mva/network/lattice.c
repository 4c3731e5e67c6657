#include "mva/network/lattice.h"

void lattice_next(const struct lattice *lattice, size_t *counts) {
    for (size_t r = 0; r < lattice->chains && ++counts[r] > lattice->population[r]; r++) {
        counts[r] = 0;
    }
}

bool lattice_init(const struct network *network, struct lattice *lattice, struct arena *arena) {
    *lattice = (struct lattice){.chains = network->chain_count, .size = 1};
    for (size_t r = 0; r < lattice->chains; r++) {
        lattice->population[r] = network->chains[r].population;
        lattice->stride[r] = lattice->size;
        lattice->size *= lattice->population[r] + 1;
    }
    lattice->present = arena_array(arena, lattice->size, sizeof *lattice->present);
    size_t counts[LATTICE_MAX_CHAINS] = {0};
    for (size_t i = 0; lattice->present && i < lattice->size; i++, lattice_next(lattice, counts)) {
        for (size_t r = 0; r < lattice->chains; r++) {
            lattice->present[i] |= (uint32_t)(counts[r] > 0) << r;
        }
    }
    return lattice->present != NULL;
}

/* The polynomial u, over a speed. */
struct linear {
    uint32_t chains;
    struct wide coefficient[LATTICE_MAX_CHAINS];
};

static struct linear linear_of(const struct lattice *lattice, const double *demand, double speed) {
    struct linear u = {0};
    for (size_t r = 0; r < lattice->chains; r++) {
        u.chains |= (uint32_t)(demand[r] > 0) << r;
        u.coefficient[r] = wide_over(wide_make(demand[r], 0), wide_make(speed, 0));
    }
    return u;
}

/* `start` plus coefficient i of u times `series`. */
static inline struct wide add_shifted(const struct lattice *lattice, const struct linear *u,
                                      const struct wide *series, size_t i, struct wide start) {
    for (uint32_t left = lattice->present[i] & u->chains; left != 0; left &= left - 1) {
        const int r = __builtin_ctz(left);
        start = wide_plus(start, wide_times(u->coefficient[r], series[i - lattice->stride[r]]));
    }
    return start;
}

void lattice_fill(const struct lattice *lattice, const struct centre *centre, const double *demand,
                  struct wide *series) {
    const struct linear u = linear_of(lattice, demand, 1);
    size_t counts[LATTICE_MAX_CHAINS] = {0};
    series[0] = wide_make(1, 0);
    for (size_t i = 1; i < lattice->size; i++) {
        lattice_next(lattice, counts);
        size_t total = 0;
        for (size_t r = 0; r < lattice->chains; r++) {
            total += counts[r];
        }
        const double speed = centre ? centre_speed(centre, total) : (double)total;
        series[i] =
            wide_over(add_shifted(lattice, &u, series, i, (struct wide){0}), wide_make(speed, 0));
    }
}

/* Horner's rule on 1 + u / s(1) (1 + u / s(2) (... 1 / (1 - u / s(levels)))). Going upwards in
 * place sums the geometric tail; going downwards in place multiplies by u once. */
void lattice_multiply(const struct lattice *lattice, const struct centre *centre,
                      const struct wide *series, struct wide *product) {
    struct linear u = linear_of(lattice, centre->demand, centre_speed(centre, centre->levels));
    for (size_t i = 0; i < lattice->size; i++) {
        product[i] = add_shifted(lattice, &u, product, i, series[i]);
    }
    for (size_t level = centre->levels - 1; level > 0; level--) {
        u = linear_of(lattice, centre->demand, centre_speed(centre, level));
        for (size_t i = lattice->size; i-- > 0;) {
            product[i] = add_shifted(lattice, &u, product, i, series[i]);
        }
    }
}
