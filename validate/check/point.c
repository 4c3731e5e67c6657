#include "validate/check/point.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <string.h>

#include "validate/check/experiment.h"
#include "validate/check/remedy.h"
#include "validate/check/weigh.h"

/* Our run is this many times as long as the claim's, so its error adds 3 % to the claim's. */
#define TIMES_LONGER 16

#define SHORT_WARMUPS 5 /* down to a part of one relaxation time */

#define MOST_LOG_WAYS 12 /* beyond which no limit is worth working out */

/* Fewer only widen a limit, and GSL's quantile may not converge on many. */
#define MOST_CHI_DF 100

struct point_state {
    struct model model;
    struct expectations expected;
    struct experiments experiments;
    struct evidence *evidence; /* by group, as are the next three */
    size_t *metric;
    struct design_parts *parts;
    struct finding *together;
    struct arena arena;
};

static char *list_metrics(const struct point_work *work, struct arena *arena, bool *scatter) {
    size_t size = 0;
    for (size_t i = 0; i < work->count; i++) {
        size += strlen(work->groups[i].claims[0]->metric) + 1;
        *scatter = *scatter || !work->groups[i].claims[0]->exact;
    }
    char *list = arena_array(arena, size, 1);
    char *end = list;
    for (size_t i = 0; list && i < work->count; i++) {
        end = stpcpy(i > 0 ? stpcpy(end, ",") : end, work->groups[i].claims[0]->metric);
    }
    return list;
}

static enum status find_metrics(const struct point_work *work, struct point_state *state,
                                struct error *error) {
    for (size_t i = 0; i < work->count; i++) {
        const char *name = work->groups[i].claims[0]->metric;
        state->metric[i] = metric_set_find(&state->expected.metrics, name);
        if (state->metric[i] == state->expected.metrics.count) {
            return FAIL(error, STATUS_BAD_INPUT, "unknown metric '%s'", name);
        }
    }
    return STATUS_OK;
}

static struct evidence pool_group(const struct point_work *work, const struct point_state *state,
                                  size_t i, const struct claim_group *group) {
    struct evidence evidence =
        evidence_pool(group, &state->expected.items[state->metric[i]], &state->expected.scales,
                      work->options->solver.run.confidence);
    evidence.dropped = fmin(evidence.unit, evidence_dropped_zeros(group, work->finest));
    evidence.stripped = !evidence.either_way && evidence.dropped == 0 &&
                        10 * evidence.unit > fabs(evidence.value) && evidence.value > 0 &&
                        50 * work->finest.of[0] < evidence.unit;
    return evidence;
}

static void pool(const struct point_work *work, struct point_state *state) {
    for (size_t i = 0; i < work->count; i++) {
        state->evidence[i] = pool_group(work, state, i, state->parts[i].items);
    }
}

/* Metrics from all new have no length. */
static enum status split(const struct point_work *work, struct point_state *state,
                         struct error *error) {
    state->parts = arena_array(&state->arena, work->count, sizeof *state->parts);
    state->together = arena_array(&state->arena, work->count, sizeof *state->together);
    bool done = state->parts && state->together;
    for (size_t i = 0; done && i < work->count; i++) {
        struct time_scales scales = state->expected.scales;
        scales.known = scales.known && state->expected.items[state->metric[i]].steady;
        done = evidence_split_designs(&work->groups[i], scales, &state->arena, &state->parts[i]);
    }
    return done ? STATUS_OK : FAIL_MEMORY(error);
}

/* The length at which our own error no longer matters, for the values that we must simulate. */
static double time_to_match(const struct point_work *work, const struct point_state *state) {
    double time = 0;
    for (size_t i = 0; i < work->count; i++) {
        const struct evidence *evidence = &state->evidence[i];
        const struct expectation *expected = &state->expected.items[state->metric[i]];
        const double error = fmax(evidence->se, evidence->unit / 4);
        if (expected->solver != SOLVER_SIM || evidence->basis == BASIS_NONE) {
            continue;
        }
        if (evidence->basis == BASIS_EXACT) {
            return INFINITY;
        }
        const double implied = expected->bounded || !expected->has_rate || evidence->se == 0
                                   ? 0
                                   : expected->variance_rate / (error * error);
        time = fmax(time, evidence->time > 0 ? evidence->time : implied);
    }
    return TIMES_LONGER * time;
}

/* A replication that is a mean of m runs from all new has 1 / m of their variance, so its spread
 * gives a lower confidence limit for m. The point's other such metrics share those runs. */
static enum status count_runs_from_new(const struct point_work *work, struct point_state *state,
                                       struct error *error) {
    double each = 0;
    for (size_t i = 0; i < work->count; i++) {
        const struct evidence *evidence = &state->evidence[i];
        struct weighing weighing = {evidence, &state->expected.items[state->metric[i]],
                                    &state->expected.scales, .miss = work->miss};
        if (weighing.expected->steady || evidence->se == 0 || evidence->runs == 0) {
            continue;
        }
        TRY(experiments_sample(&state->experiments, state->metric[i], &weighing, error));
        const double df = fmin(evidence->df, MOST_CHI_DF);
        const double ratio = pow(weighing.samples[0].sd / evidence->se, 2) / evidence->runs;
        each = fmax(each, ratio * gsl_cdf_chisq_Pinv(work->miss, df) / df);
    }
    for (size_t i = 0; i < work->count; i++) {
        state->evidence[i].likely_each = each;
    }
    return STATUS_OK;
}

/* `part` holds the claims of group `i` that the evidence is of, and `share` its part of the level.
 */
static enum status judge_part(const struct point_work *work, struct point_state *state, size_t i,
                              const struct claim_group *part, const struct evidence *evidence,
                              double share, struct finding *finding, struct error *error) {
    const struct claim *first = part->claims[0];
    struct weighing weighing = {evidence, &state->expected.items[state->metric[i]],
                                &state->expected.scales, .miss = share * work->miss,
                                .tolerance =
                                    part == state->parts[i].items ? work->options->tolerance : 0};
    *finding = (struct finding){.point = first->point,
                                .metric = first->metric,
                                .share = weighing.expected->share,
                                .claim = (size_t)(first - work->list->items),
                                .repeated = work->groups[i].repeated,
                                .designs = state->parts[i].count};
    TRY(experiments_sample(&state->experiments, state->metric[i], &weighing, error));
    weigh(&weighing, finding);
    return STATUS_OK;
}

static int badness(const struct finding *finding) {
    return finding->verdict == VERDICT_FAIL ? 2
                                            : finding->verdict != VERDICT_PASS && !finding->minor;
}

/* Without a length, a few rows that are off by half the value, and by ten of the others'
 * deviations, widen the error that excuses the others. So those are judged alone too. They fail at
 * a hundredth of the level, shared over the ways to choose them. */
static enum status judge_without_strays(const struct point_work *work, struct point_state *state,
                                        size_t i, struct error *error) {
    const struct claim_group *all = state->parts[i].items;
    const struct expectation *expected = &state->expected.items[state->metric[i]];
    struct finding *finding = &work->findings[i];
    struct claim_group rest;
    struct finding other;
    if (state->evidence[i].basis != BASIS_REPLICATIONS || state->evidence[i].time > 0 ||
        !expected->steady || finding->verdict == VERDICT_FAIL) {
        return STATUS_OK;
    }
    if (!evidence_drop_strays(all, &state->arena, &rest)) {
        return FAIL_MEMORY(error);
    }
    if (rest.count == 0) {
        return STATUS_OK;
    }
    struct evidence evidence = pool_group(work, state, i, &rest);
    const double stray = rest.claims[rest.count]->value;
    const double ways = gsl_sf_lnchoose((unsigned)all->count, (unsigned)rest.count);
    evidence.likely_time = state->evidence[i].likely_time;
    const double sd = evidence.se * sqrt((double)rest.count);
    if (!(2 * fabs(stray - evidence.value) > fmax(fabs(expected->value.value), sd / PRECISE))) {
        return STATUS_OK;
    }
    TRY(judge_part(work, state, i, &rest, &evidence, 1, &other, error));
    const bool precise = evidence.se > 0 && evidence.se < PRECISE * fabs(evidence.value) &&
                         fabs(stray - evidence.value) > limits_quantile(0.005, evidence.df) * sd;
    if (other.verdict != VERDICT_INCONCLUSIVE || precise) {
        finding->verdict = VERDICT_INCONCLUSIVE;
        finding->minor = false;
        finding->reason = "a few replications are far from the others, and widen its error";
        remedy_look_at_stray(stray, finding);
    }
    if (other.verdict == VERDICT_FAIL && ways < MOST_LOG_WAYS) {
        TRY(judge_part(work, state, i, &rest, &evidence, exp(-ways) / 100, &other, error));
        other.left_out = all->count - rest.count;
        *finding = other.verdict == VERDICT_FAIL ? other : *finding;
    }
    return STATUS_OK;
}

/* A warm-up that was left out may have been too short, and then a run can overshoot both the cold
 * and the warm one. So a value fails only if halvings of the full warm-up reject it too. */
static enum status try_short_warmups(const struct point_work *work, struct point_state *state,
                                     size_t i, struct error *error) {
    const struct time_scales *scales = &state->expected.scales;
    struct evidence evidence = state->evidence[i];
    struct finding *finding = &work->findings[i];
    struct finding other = *finding;
    if (finding->verdict != VERDICT_FAIL || evidence.has_warmup || evidence.time == 0 ||
        limits_run_is_long(&state->expected, evidence.time / (double)evidence.count)) {
        return STATUS_OK;
    }
    const double least = evidence.warmup;
    const double unit = expect_time(scales, (struct run_length){evidence.length.kind, 1});
    evidence.has_warmup = true;
    for (int halvings = 1; halvings <= SHORT_WARMUPS && other.verdict == VERDICT_FAIL; halvings++) {
        evidence.warmup = fmax(least, ldexp(expect_warm_time(scales), -halvings) / unit);
        evidence.warmup =
            evidence.length.kind == LENGTH_TIME ? evidence.warmup : ceil(evidence.warmup);
        TRY(judge_part(work, state, i, state->parts[i].items, &evidence, 1, &other, error));
    }
    if (other.verdict != VERDICT_FAIL) {
        finding->verdict = VERDICT_INCONCLUSIVE;
        finding->reason = "only a warm-up that was too short could explain it";
        remedy_tell_warmup(finding);
    }
    return STATUS_OK;
}

/* The design with the most data has half the level. */
static enum status judge_main_design(const struct point_work *work, struct point_state *state,
                                     size_t i, struct error *error) {
    const struct design_parts *parts = &state->parts[i];
    TRY(judge_part(work, state, i, parts->items, &state->evidence[i], parts->count > 1 ? 0.5 : 1,
                   &work->findings[i], error));
    TRY(try_short_warmups(work, state, i, error));
    return judge_without_strays(work, state, i, error);
}

static enum status judge_alone(const struct point_work *work, struct point_state *state, size_t i,
                               const struct claim_group *part, double share,
                               struct finding *finding, struct error *error) {
    struct evidence evidence = pool_group(work, state, i, part);
    TRY(experiments_fit(&state->experiments, &evidence, &state->metric[i], 1, error));
    return judge_part(work, state, i, part, &evidence, share, finding, error);
}

/* Irregular lengths may have been measured, and parts that say too little may be independent. */
static enum status judge_together(const struct point_work *work, struct point_state *state,
                                  size_t i, struct error *error) {
    const struct design_parts *parts = &state->parts[i];
    state->together[i].verdict = VERDICT_PASS;
    return parts->irregular || (parts->count > 1 && work->findings[i].minor)
               ? judge_alone(work, state, i, &work->groups[i], 1, &state->together[i], error)
               : STATUS_OK;
}

/* The main design speaks for all unless another is worse. Rows that were also judged together get
 * only a verdict that holds either way. */
static enum status judge_other_designs(const struct point_work *work, struct point_state *state,
                                       size_t i, struct error *error) {
    const struct design_parts *parts = &state->parts[i];
    const struct finding *together = &state->together[i];
    struct finding *finding = &work->findings[i];
    struct finding other;
    for (size_t k = 1; k < parts->count && finding->verdict != VERDICT_FAIL; k++) {
        TRY(judge_alone(work, state, i, &parts->items[k], 0.5 / (double)(parts->count - 1), &other,
                        error));
        *finding = badness(&other) > badness(finding) ? other : *finding;
    }
    if ((parts->irregular &&
         (together->verdict == VERDICT_FAIL) != (finding->verdict == VERDICT_FAIL)) ||
        (finding->minor && badness(together) > 0)) {
        *finding = badness(together) > badness(finding) ? *together : *finding;
        finding->verdict = VERDICT_INCONCLUSIVE;
        finding->reason = "its verdict depends on whether these unlike rows are independent";
        remedy_give_one_length(finding);
    }
    return STATUS_OK;
}

/* A value that needs a missing warm-up passes only if the point's others, which are of the same
 * runs, suit that too. */
static enum status hold_to_one_start(const struct point_work *work, struct point_state *state,
                                     struct error *error) {
    bool needed = false;
    struct finding cold = {.verdict = VERDICT_PASS};
    for (size_t i = 0; i < work->count; i++) {
        needed = needed || work->findings[i].unwarmed;
    }
    for (size_t i = 0; needed && i < work->count && badness(&cold) == 0; i++) {
        struct evidence evidence = state->evidence[i];
        if (evidence.time > 0 && !evidence.has_warmup && badness(&work->findings[i]) == 0) {
            evidence.has_warmup = true;
            TRY(judge_part(work, state, i, state->parts[i].items, &evidence, 1, &cold, error));
        }
    }
    for (size_t i = 0; badness(&cold) > 0 && i < work->count; i++) {
        struct finding *finding = &work->findings[i];
        if (finding->unwarmed && badness(finding) == 0) {
            finding->verdict = VERDICT_INCONCLUSIVE;
            finding->minor = false;
            finding->reason = "it needs a short or missing warm-up, and not all the values suit "
                              "a missing one";
            remedy_tell_warmup(finding);
        }
    }
    return STATUS_OK;
}

static enum status judge(const struct point_work *work, const struct solver_options *options,
                         struct point_state *state, struct error *error) {
    bool scatter = false;
    const char *metrics = list_metrics(work, &state->arena, &scatter);
    state->evidence = arena_array(&state->arena, work->count, sizeof *state->evidence);
    state->metric = arena_array(&state->arena, work->count, sizeof *state->metric);
    if (!metrics || !state->evidence || !state->metric) {
        return FAIL_MEMORY(error);
    }
    TRY(source_build(work->source, &work->groups[0].claims[0]->point, &state->model, error));
    TRY(expect_open(&state->model, metrics, scatter, options, &state->expected, error));
    TRY(find_metrics(work, state, error));
    TRY(evidence_drop_copies(work->groups, state->metric, work->count, &state->model,
                             &state->expected.metrics, error));
    TRY(split(work, state, error));
    pool(work, state);
    TRY(expect_sharpen(&state->model, time_to_match(work, state), options, &state->expected,
                       error));
    pool(work, state);
    state->experiments = (struct experiments){&state->model, &state->expected, .options = options};
    TRY(experiments_fit(&state->experiments, state->evidence, state->metric, work->count, error));
    TRY(count_runs_from_new(work, state, error));
    for (size_t i = 0; i < work->count; i++) {
        TRY(judge_main_design(work, state, i, error));
    }
    for (size_t i = 0; i < work->count; i++) {
        TRY(judge_together(work, state, i, error));
    }
    for (size_t i = 0; i < work->count; i++) {
        TRY(judge_other_designs(work, state, i, error));
    }
    return hold_to_one_start(work, state, error);
}

enum status check_point_judge(const struct point_work *work, int threads, struct error *error) {
    struct point_state state = {0};
    struct solver_options options = work->options->solver;
    options.run.threads = threads;
    options.run.progress = NULL;
    options.run.tolerance = solver_defaults().run.tolerance;
    options.run.confidence = solver_defaults().run.confidence;
    const enum status status = judge(work, &options, &state, error);
    experiments_free(&state.experiments);
    expect_free(&state.expected);
    model_free(&state.model);
    arena_free(&state.arena);
    return status;
}
