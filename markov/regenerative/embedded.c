#include "markov/regenerative/embedded.h"

static enum status find_periods(struct embedded *embedded, const struct clock *clocks,
                                struct error *error) {
    for (size_t i = 0; i < embedded->size; i++) {
        size_t p = 0;
        while (p < embedded->period_count && embedded->periods[p].time != clocks[i].time) {
            p++;
        }
        if (clocks[i].time && p == embedded->period_count) {
            struct period *periods =
                arena_grow(&embedded->arena, embedded->periods, p, sizeof *periods);
            if (!periods) {
                return FAIL_MEMORY(error);
            }
            embedded->periods = periods;
            periods[embedded->period_count++] =
                (struct period){.time = clocks[i].time, .stop = embedded->stop};
        }
        if (clocks[i].time) {
            embedded->period[i] = (uint32_t)p + 1;
            embedded->place[i] = (uint32_t)embedded->periods[p].q.size++;
            embedded->speed[i] = clocks[i].speed;
        }
    }
    return STATUS_OK;
}

static void sort_moves(const struct embedded *embedded, size_t i) {
    const struct moves *moves = embedded->moves;
    double expiring = 0;
    for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
        enum clock_mark mark = moves->event[e] >> CLOCK_MARK_SHIFT;
        if (embedded->period[i] == 0) {
            mark = CLOCK_RESTARTS;
            embedded->speed[i] += moves->rate[e];
        } else if (mark == CLOCK_RUNS_ON && embedded->period[moves->to[e]] != embedded->period[i]) {
            mark = CLOCK_RESTARTS;
        }
        embedded->mark[e] = (uint8_t)mark;
        embedded->entry[moves->to[e]] |= mark != CLOCK_RUNS_ON;
        expiring += mark == CLOCK_EXPIRES ? moves->rate[e] : 0;
    }
    for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
        embedded->chance[e] = moves->rate[e] / (embedded->mark[e] == CLOCK_EXPIRES ? expiring : 1);
    }
}

/* `within` has room for all states and moves. */
static enum status build_period(const struct embedded *embedded, size_t p, struct moves within,
                                struct error *error) {
    const struct moves *moves = embedded->moves;
    for (size_t i = 0; i < embedded->size; i++) {
        if (embedded->period[i] != p + 1) {
            continue;
        }
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            if (embedded->mark[e] != CLOCK_EXPIRES) {
                within.to[within.count] =
                    embedded->mark[e] == CLOCK_RUNS_ON ? embedded->place[moves->to[e]] : STATE_END;
                within.rate[within.count++] = moves->rate[e] / embedded->speed[i];
            }
        }
        within.first[++within.states] = (uint32_t)within.count;
    }
    TRY(markov_generator_build(&embedded->periods[p].q, &within, error));
    return markov_period_prepare(&embedded->periods[p], error);
}

static enum status build_periods(const struct embedded *embedded, struct error *error) {
    struct arena arena = {0};
    const struct moves within = {
        .first = arena_array(&arena, embedded->size + 1, sizeof *within.first),
        .to = arena_array(&arena, embedded->moves->count, sizeof *within.to),
        .rate = arena_array(&arena, embedded->moves->count, sizeof *within.rate)};
    enum status status = within.first && within.to && within.rate ? STATUS_OK : FAIL_MEMORY(error);
    for (size_t p = 0; status == STATUS_OK && p < embedded->period_count; p++) {
        status = build_period(embedded, p, within, error);
    }
    arena_free(&arena);
    return status;
}

enum status markov_embedded_open(struct embedded *embedded, struct moves *moves,
                                 const struct clock *clocks, struct error *error) {
    struct arena *arena = &embedded->arena;
    const size_t size = embedded->size = moves->states;
    embedded->moves = moves;
    embedded->mark = arena_array(arena, moves->count, sizeof *embedded->mark);
    embedded->chance = arena_array(arena, moves->count, sizeof *embedded->chance);
    embedded->entry = arena_array(arena, size, sizeof *embedded->entry);
    embedded->period = arena_array(arena, size, sizeof *embedded->period);
    embedded->place = arena_array(arena, size, sizeof *embedded->place);
    embedded->speed = arena_array(arena, size, sizeof *embedded->speed);
    embedded->spent = arena_array(arena, size, sizeof *embedded->spent);
    embedded->expires = arena_array(arena, size, sizeof *embedded->expires);
    if (!embedded->mark || !embedded->chance || !embedded->entry || !embedded->period ||
        !embedded->place || !embedded->speed || !embedded->spent || !embedded->expires) {
        return FAIL_MEMORY(error);
    }
    TRY(find_periods(embedded, clocks, error));
    for (size_t i = 0; i < size; i++) {
        sort_moves(embedded, i);
    }
    return build_periods(embedded, error);
}

static void add_next_starts(const struct embedded *embedded, size_t i, double *next) {
    const struct moves *moves = embedded->moves;
    const double by_mark[] = {[CLOCK_RUNS_ON] = 0,
                              [CLOCK_RESTARTS] = embedded->spent[i],
                              [CLOCK_EXPIRES] = embedded->expires[i]};
    for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
        next[moves->to[e]] += by_mark[embedded->mark[e]] * embedded->chance[e];
    }
}

enum status markov_embedded_follow(struct embedded *embedded, const double *starts,
                                   enum series_cut cut, double *next, struct error *error) {
    for (size_t i = 0; i < embedded->size; i++) {
        if (embedded->period[i]) {
            embedded->periods[embedded->period[i] - 1].start[embedded->place[i]] = starts[i];
        }
    }
    embedded->allowance -= (double)(4 * embedded->size);
    for (size_t p = 0; p < embedded->period_count; p++) {
        TRY(markov_period_follow(&embedded->periods[p], cut, &embedded->allowance, error));
    }
    for (size_t i = 0; i < embedded->size; i++) {
        double spent = starts[i];
        if (embedded->period[i]) {
            const struct period *period = &embedded->periods[embedded->period[i] - 1];
            spent = period->spent[embedded->place[i]];
            embedded->expires[i] = period->expires[embedded->place[i]];
        }
        embedded->spent[i] = spent / embedded->speed[i];
        if (next && spent != 0) {
            add_next_starts(embedded, i, next);
        }
    }
    return STATUS_OK;
}

void markov_embedded_set_rates(const struct embedded *embedded, double least) {
    const struct moves *moves = embedded->moves;
    for (size_t i = 0; i < embedded->size; i++) {
        if (embedded->period[i] == 0 || !(embedded->spent[i] > 0)) {
            continue;
        }
        const double hazard = embedded->expires[i] / embedded->spent[i];
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            if (embedded->mark[e] == CLOCK_EXPIRES) {
                moves->rate[e] = embedded->chance[e] * (hazard > least ? hazard : least);
            }
        }
    }
}

void markov_embedded_free(struct embedded *embedded) {
    for (size_t p = 0; p < embedded->period_count; p++) {
        markov_period_free(&embedded->periods[p]);
    }
    arena_free(&embedded->arena);
    *embedded = (struct embedded){0};
}
