/* The event loop of sim/fleet/lanes/lanes.h. The including file defines VECTOR_WIDTH and
 * VECTOR_TARGET. */
#ifndef SIM_FLEET_LANES_VECTOR_LANES_H
#define SIM_FLEET_LANES_VECTOR_LANES_H

#include "sim/fleet/lanes/lanes.h"
#include "sim/random/vector_random.h"

enum {
    VECTORS = LANES / VECTOR_WIDTH
};

/* The vectors of a row do not depend on one another, so the processor overlaps them. */
#define EACH(v) _Pragma("GCC unroll 8") for (size_t v = 0; (v) < VECTORS; (v)++)
#define UNROLLED _Pragma("GCC unroll 5")
#define ROW(row) ((reals *)(row))

struct block {
    reals choices[LANES_BLOCK][VECTORS];
    reals picks[LANES_BLOCK][VECTORS];
    reals times[LANES_BLOCK][VECTORS]; /* of rate 1 at first, and then as they turned out */
    words cells[LANES_BLOCK][VECTORS]; /* of the histogram */
};

/* The outline of a plan. For a simple fleet of one or two modules it is a constant, so that the
 * compiler lays the moves out in a line and keeps the counts in registers between them. */
struct shape {
    size_t modules; /* 0 unless the fleet is simple */
    size_t conditions, running;
    size_t failures_end, repairs_end, starts_end;
};

/* Conditions 1 to M wait, and M + 1 to 2M are under repair. */
VECTOR_INLINE struct shape simple_shape(size_t modules) {
    return (struct shape){modules, 2 * modules + 1, 1, modules, 2 * modules, 3 * modules};
}

VECTOR_INLINE reals *source(struct lanes *lanes, struct shape shape, size_t move) {
    const size_t simple = move < shape.failures_end  ? 0
                          : move < shape.repairs_end ? move + 1
                                                     : move + 1 - shape.repairs_end;
    return ROW(lanes->counts[shape.modules ? simple : lanes->plan->moves[move].from]);
}

VECTOR_INLINE reals *target(struct lanes *lanes, struct shape shape, size_t move) {
    const size_t simple = move < shape.failures_end  ? move + 1
                          : move < shape.repairs_end ? 0
                                                     : move + 1 - shape.modules;
    return ROW(lanes->counts[shape.modules ? simple : lanes->plan->moves[move].to]);
}

/* 1 where a < b, and otherwise 0. */
VECTOR_INLINE reals below(reals a, reals b) {
    return (reals)((words)(a < b) & BITS_OF_ONE);
}

VECTOR_INLINE void draw_block(struct lanes *lanes, struct block *block, size_t events) {
    for (size_t v = 0; v < VECTORS; v++) {
        struct generators *generators = &lanes->generators[v * VECTOR_WIDTH / ISA_LANES];
        struct xoshiro state = xoshiro_load(generators, v * VECTOR_WIDTH % ISA_LANES);
        for (size_t i = 0; i < events; i++) {
            block->times[i][v] = vector_minus_log(vector_uniform(&state));
            block->choices[i][v] = vector_uniform(&state);
            block->picks[i][v] = vector_uniform(&state);
        }
        xoshiro_store(&state, generators, v * VECTOR_WIDTH % ISA_LANES);
    }
}

/* Each lane makes the first of these moves whose bound exceeds its point, if there is one.
 * `made` tells whether it has moved, before and after. */
VECTOR_INLINE void make_moves(struct lanes *lanes, struct shape shape, size_t first, size_t end,
                              reals (*bounds)[VECTORS], const reals *point, reals *made) {
    UNROLLED for (size_t j = first; j < end; j++) {
        reals *from = source(lanes, shape, j);
        reals *to = target(lanes, shape, j);
        EACH(v) {
            const reals passed = below(point[v], bounds[j][v]);
            const reals now = passed - made[v];
            made[v] = passed;
            from[v] -= now;
            to[v] += now;
            ROW(lanes->sums.moves[j])[v] += now;
        }
    }
}

VECTOR_INLINE void add_rates(struct lanes *lanes, struct shape shape, reals (*bounds)[VECTORS],
                             reals *total) {
    const struct lanes_plan *plan = lanes->plan;
    UNROLLED for (size_t j = 0; j < shape.repairs_end; j++) {
        const double rate = plan->moves[j].weight;
        const reals *from = source(lanes, shape, j);
        EACH(v) {
            total[v] += rate * from[v];
            bounds[j][v] = total[v];
        }
    }
}

/* Where a repairer is idle, it takes one of the waiting units of the lowest level, uniformly at
 * random. */
VECTOR_INLINE void start_repairs(struct lanes *lanes, struct shape shape, reals (*bounds)[VECTORS],
                                 const reals *pick, const reals *idle, reals *started) {
    const struct lanes_plan *plan = lanes->plan;
    reals open[VECTORS];
    reals total[VECTORS] = {0};
    EACH(v) {
        open[v] = idle[v];
    }
    UNROLLED for (size_t j = shape.repairs_end; j < shape.starts_end; j++) {
        const double units = plan->moves[j].weight;
        const reals *from = source(lanes, shape, j);
        if (!shape.modules && plan->moves[j].level != plan->moves[j - 1].level) {
            EACH(v) {
                open[v] = (reals)((words)open[v] & (words)(total[v] == 0));
            }
        }
        EACH(v) {
            total[v] += units * open[v] * from[v];
            bounds[j][v] = total[v];
        }
    }
    EACH(v) {
        total[v] *= pick[v];
    }
    make_moves(lanes, shape, shape.repairs_end, shape.starts_end, bounds, total, started);
}

VECTOR_INLINE void fill_places(struct lanes *lanes) {
    const reals none = {0};
    reals *running = ROW(lanes->counts[0]);
    reals *standby = ROW(lanes->counts[1]);
    EACH(v) {
        const reals fills =
            below(running[v], none + lanes->plan->machines) * below(none, standby[v]);
        running[v] += fills;
        standby[v] -= fills;
    }
}

VECTOR_INLINE void add_areas(struct lanes *lanes, struct shape shape, const reals *elapsed) {
    UNROLLED for (size_t c = 0; c < shape.conditions; c++) {
        EACH(v) {
            ROW(lanes->sums.areas[c])[v] += ROW(lanes->counts[c])[v] * elapsed[v];
        }
    }
    EACH(v) {
        ROW(lanes->sums.busy)[v] += ROW(lanes->busy)[v] * elapsed[v];
    }
}

/* Adding 2^52 leaves a whole number in the low bits. */
VECTOR_INLINE void note_down(struct lanes *lanes, struct shape shape, const reals *elapsed,
                             words *cells) {
    const struct lanes_plan *plan = lanes->plan;
    reals down[VECTORS];
    EACH(v) {
        down[v] = plan->machines - ROW(lanes->counts[0])[v];
    }
    for (size_t i = 1; i < shape.running; i++) {
        EACH(v) {
            down[v] -= ROW(lanes->counts[plan->running[i]])[v];
        }
    }
    const uint64_t last = plan->cells - 1;
    EACH(v) {
        const words inside = (words)(down[v] < (double)last);
        cells[v] =
            (((words)(down[v] + 0x1p52) & FRACTION_MASK & inside) | (last & ~inside)) * LANES;
        ROW(lanes->sums.down)[v] += down[v] * elapsed[v];
    }
}

/* A unit's wait is the clock at its start less the clock at its failure. */
VECTOR_INLINE void step(struct lanes *lanes, struct shape shape, struct block *block, size_t i,
                        reals *clock) {
    const struct lanes_plan *plan = lanes->plan;
    _Alignas(64) reals bounds[LANES_MOST_MOVES][VECTORS];
    reals point[VECTORS] = {0};
    add_rates(lanes, shape, bounds, point);
    EACH(v) {
        block->times[i][v] /= point[v];
        point[v] *= block->choices[i][v];
    }
    add_areas(lanes, shape, block->times[i]);
    note_down(lanes, shape, block->times[i], block->cells[i]);
    reals made[VECTORS] = {0};
    make_moves(lanes, shape, 0, shape.repairs_end, bounds, point, made);
    reals failed[VECTORS];
    reals idle[VECTORS];
    EACH(v) {
        failed[v] = below(point[v], bounds[shape.failures_end - 1][v]);
        ROW(lanes->busy)[v] -= 1 - failed[v];
        idle[v] = below(ROW(lanes->busy)[v], (reals){0} + plan->crew);
    }
    reals started[VECTORS] = {0};
    start_repairs(lanes, shape, bounds, block->picks[i], idle, started);
    EACH(v) {
        clock[v] += block->times[i][v];
        ROW(lanes->busy)[v] += started[v];
        ROW(lanes->waiting)[v] += failed[v] - started[v];
        ROW(lanes->sums.queue_time)[v] += clock[v] * (started[v] - failed[v]);
        ROW(lanes->sums.delayed)[v] += 1 - idle[v];
    }
    if (!shape.modules && plan->pool > 0) {
        fill_places(lanes);
    }
}

VECTOR_INLINE void add_to_histogram(double *histogram, const struct block *block, size_t events) {
    for (size_t i = 0; i < events; i++) {
        const uint64_t *cells = (const uint64_t *)block->cells[i];
        const double *times = (const double *)block->times[i];
#pragma GCC unroll 16
        for (size_t lane = 0; lane < LANES; lane++) {
            histogram[cells[lane] + lane] += times[lane];
        }
    }
}

/* The clock starts from 0 in each block, so it stays precise. */
VECTOR_INLINE void run_shape(struct lanes *lanes, struct shape shape, uint64_t events) {
    _Alignas(64) struct block block;
    while (events > 0) {
        const size_t count = events < LANES_BLOCK ? (size_t)events : LANES_BLOCK;
        reals clock[VECTORS] = {0};
        draw_block(lanes, &block, count);
        for (size_t i = 0; i < count; i++) {
            step(lanes, shape, &block, i, clock);
        }
        EACH(v) {
            ROW(lanes->sums.time)[v] += clock[v];
            ROW(lanes->sums.queue_time)[v] += clock[v] * ROW(lanes->waiting)[v];
        }
        if (lanes->plan->cells > 0) {
            add_to_histogram(lanes->histogram, &block, count);
        }
        events -= count;
    }
}

VECTOR_TARGET static void run_lanes(struct lanes *lanes, uint64_t events) {
    const struct lanes_plan *plan = lanes->plan;
    if (plan->simple_modules == 1) {
        run_shape(lanes, simple_shape(1), events);
    } else if (plan->simple_modules == 2) {
        run_shape(lanes, simple_shape(2), events);
    } else {
        const struct shape shape = {0,
                                    plan->condition_count,
                                    plan->running_count,
                                    plan->failures_end,
                                    plan->repairs_end,
                                    plan->move_count};
        run_shape(lanes, shape, events);
    }
}

#endif
