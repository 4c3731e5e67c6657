#include "tests/validate/audit/naive.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define WARM_UP_SHARE 0.2

static double draw_phases(gsl_rng *rng, const struct distribution *time) {
    size_t i = 0;
    if (time->kind == DIST_HYPEREXPONENTIAL) {
        for (double u = gsl_rng_uniform(rng); i + 1 < time->terms && u >= time->probs[i]; i++) {
            u -= time->probs[i];
        }
        return gsl_ran_exponential(rng, time->means[i]);
    }
    double sum = 0;
    do {
        sum += gsl_ran_exponential(rng, time->means[i]);
    } while (gsl_rng_uniform(rng) < time->probs[i++]);
    return sum;
}

static double draw(gsl_rng *rng, const struct distribution *time) {
    const double variation = time->sd * time->sd / (time->mean * time->mean);
    const double u = gsl_rng_uniform_pos(rng);
    const double range = time->max - time->min;
    double normal = 0;
    switch (time->kind) {
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
        return time->mean;
    case DIST_EXPONENTIAL:
        return -time->mean * log(u);
    case DIST_ERLANG:
        return gsl_ran_gamma(rng, (double)time->phases, time->mean / (double)time->phases);
    case DIST_HYPEREXPONENTIAL:
    case DIST_COXIAN:
        return draw_phases(rng, time);
    case DIST_UNIFORM:
        return time->min + u * range;
    case DIST_NORMAL:
        while (normal <= 0) {
            normal = time->mean + gsl_ran_gaussian(rng, time->sd);
        }
        return normal;
    case DIST_LOGNORMAL:
        return gsl_ran_lognormal(rng, log(time->mean) - log1p(variation) / 2,
                                 sqrt(log1p(variation)));
    case DIST_GAMMA:
        return gsl_ran_gamma(rng, 1 / variation, time->mean * variation);
    case DIST_WEIBULL:
        return time->scale * pow(-log(u), 1 / time->shape);
    case DIST_TRIANGULAR:
        return u * range < time->mode - time->min
                   ? time->min + sqrt(u * range * (time->mode - time->min))
                   : time->max - sqrt((1 - u) * range * (time->max - time->mode));
    }
    UNREACHABLE();
}

double naive_draw(const struct naive *naive, const struct distribution *time) {
    const double length = draw(naive->rng, time);
    return naive->slip == SLIP_TICKS ? ceil(2 * length) / 2 : length;
}

size_t naive_add(struct naive *naive, struct naive_row row) {
    naive->rows = arena_grow(&naive->arena, naive->rows, naive->count, sizeof row);
    if (!naive->rows) {
        abort();
    }
    naive->rows[naive->count] = row;
    return naive->count++;
}

void naive_slipped(struct naive *naive) {
    naive->first_slip = fmin(naive->first_slip, naive->now);
}

void naive_run(struct naive *naive) {
    arena_free(&naive->arena);
    *naive = (struct naive){naive->model, naive->slip, naive->rng, naive->visits,
                            .first_slip = INFINITY};
    (naive->model->kind == MODEL_FLEET ? naive_fleet : naive_network)(naive);
}

static void write_time(const struct untidiness *untidiness, double time, FILE *out) {
    const double step = untidiness->stamps ? 1.0 / 3600 : untidiness->step;
    const double steps = step > 0 ? floor(time / step + (untidiness->cut ? 0 : 0.5)) : 0;
    fputc(',', out);
    if (isinf(time)) {
        return;
    }
    if (untidiness->stamps) {
        const time_t seconds = 1709300000 + (time_t)steps;
        char text[32];
        struct tm date;
        strftime(text, sizeof text, "%Y-%m-%d %H:%M:%S", gmtime_r(&seconds, &date));
        fputs(text, out);
    } else if (step > 0) {
        fprintf(out, "%.12g", steps * step);
    } else {
        fprintf(out, "%.*g", untidiness->digits > 0 ? untidiness->digits : 17, time);
    }
}

/* When a customer of an open network came, and when it left. */
struct stay {
    double came, left;
};

static struct stay *find_stays(struct naive *naive) {
    struct stay *stays = arena_array(&naive->arena, naive->count + 1, sizeof *stays);
    if (!stays) {
        abort();
    }
    for (size_t i = naive->count; naive->model->kind == MODEL_NETWORK && i-- > 0;) {
        const struct naive_row *row = &naive->rows[i];
        stays[row->who] = (struct stay){row->arrival, fmax(stays[row->who].left, row->depart)};
    }
    return stays;
}

static bool is_written(const struct naive *naive, const struct untidiness *untidiness,
                       const struct naive_row *row, const struct stay *stays) {
    const struct network *network = &naive->model->network;
    const bool open = naive->model->kind == MODEL_NETWORK &&
                      network->chains[network->stages[row->stage].chain].open;
    const double came = open ? stays[row->who].came : row->arrival;
    const double left = open ? stays[row->who].left : row->depart;
    const double begins[] = {INFINITY, row->arrival, row->depart, came};
    const double ends[] = {0, row->depart, left};
    return begins[untidiness->start] >= WARM_UP_SHARE * naive->now &&
           isfinite(ends[untidiness->end]) &&
           !(untidiness->no_losses && strcmp(row->outcome, "lost") == 0);
}

static void write_row(const struct naive *naive, const struct untidiness *untidiness,
                      const struct naive_row *row, FILE *out) {
    if (naive->model->kind == MODEL_FLEET) {
        const struct module *module = &naive->model->fleet.modules[row->stage];
        const bool needed = module->failure.kind != DIST_EXPONENTIAL &&
                            (module->needed > 1 || (module->spares > 0 && module->dormancy > 0));
        fprintf(out, "%zu,%s,%.0zu", row->who + 1, module->name,
                needed || !untidiness->no_units ? row->unit + 1 : 0);
    } else {
        fprintf(out, "%zu,%s", row->who, naive->model->network.stages[row->stage].name);
    }
    const double origin =
        untidiness->reset && untidiness->start != START_COLD ? WARM_UP_SHARE * naive->now : 0;
    const double times[] = {row->arrival, row->start, row->end,
                            row->depart > row->end ? row->depart : INFINITY};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        write_time(untidiness, times[i] - origin, out);
    }
    fprintf(out, ",%s\n", row->outcome);
}

void naive_write(struct naive *naive, const struct untidiness *untidiness, size_t run, FILE *out) {
    const struct stay *stays = find_stays(naive);
    if (run == 1) {
        fprintf(out, "run,%s,arrival,start,end,depart,outcome\n",
                naive->model->kind == MODEL_FLEET ? "machine,module,unit" : "customer,stage");
    }
    if (untidiness->shuffled) {
        gsl_ran_shuffle(naive->rng, naive->rows, naive->count, sizeof *naive->rows);
    }
    for (const struct naive_row *row = naive->rows; row < naive->rows + naive->count; row++) {
        if (is_written(naive, untidiness, row, stays)) {
            fprintf(out, "%zu,", run);
            write_row(naive, untidiness, row, out);
        }
    }
}

enum status naive_audit(struct naive *naive, const struct untidiness *untidiness, size_t runs,
                        const struct model *model, double alpha, struct audit *audit,
                        struct error *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out) {
        abort();
    }
    for (size_t run = 1; run <= runs; run++) {
        naive_run(naive);
        naive_write(naive, untidiness, run, out);
    }
    fclose(out);
    const struct audit_options options = {.alpha = alpha};
    const enum status status = audit_text(model, "log", text, size, &options, audit, error);
    free(text);
    return status;
}
