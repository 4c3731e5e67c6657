/* Sorts claims into points and replications, and shares the false-alarm rate evenly over the
 * values (Bonferroni's inequality, which holds however they depend on one another). */
#include "validate/check/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/text.h"
#include "validate/check/point.h"
#include "validate/check/weigh.h"

/* Without --max-events, our long runs share this many events, within the two bounds. */
#define SHARED_EVENTS 1e9
#define LEAST_EVENTS 2e7
#define MOST_EVENTS 2e8

struct check_plan {
    struct check_options options;
    size_t group_count;
    struct claim_group *groups;
    size_t point_count;
    struct point_work *points;
    size_t done;
    struct arena arena;
};

static int earlier(const struct claim *a, const struct claim *b) {
    return (a > b) - (a < b);
}

static int compare_subjects(const struct claim *a, const struct claim *b) {
    int order = claims_compare_points(&a->point, &b->point);
    order = order ? order : strcmp(a->metric, b->metric);
    return order ? order : a->exact - b->exact;
}

static int compare_claims(const void *left, const void *right) {
    const struct claim *a = *(const struct claim *const *)left;
    const struct claim *b = *(const struct claim *const *)right;
    const int order = compare_subjects(a, b);
    return order ? order : earlier(a, b);
}

static int compare_groups(const void *left, const void *right) {
    const struct claim *a = ((const struct claim_group *)left)->claims[0];
    const struct claim *b = ((const struct claim_group *)right)->claims[0];
    const int order = claims_compare_points(&a->point, &b->point);
    return order ? order : earlier(a, b);
}

static int compare_works(const void *left, const void *right) {
    return earlier(((const struct point_work *)left)->groups[0].claims[0],
                   ((const struct point_work *)right)->groups[0].claims[0]);
}

static enum status group_claims(const struct claim_list *list, struct check_plan *plan,
                                struct error *error) {
    const struct claim **sorted =
        arena_array(&plan->arena, list->count, sizeof(const struct claim *));
    plan->groups = arena_array(&plan->arena, list->count, sizeof *plan->groups);
    if (!sorted || !plan->groups) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < list->count; i++) {
        sorted[i] = &list->items[i];
    }
    qsort(sorted, list->count, sizeof(const struct claim *), compare_claims);
    for (size_t i = 0; i < list->count; i++) {
        if (i == 0 || sorted[i]->exact || compare_subjects(sorted[i - 1], sorted[i]) != 0) {
            plan->groups[plan->group_count++].claims = &sorted[i];
        }
        plan->groups[plan->group_count - 1].count++;
    }
    qsort(plan->groups, plan->group_count, sizeof *plan->groups, compare_groups);
    return STATUS_OK;
}

static enum status group_points(struct point_work shared, struct check_plan *plan,
                                struct error *error) {
    for (struct claim_group *group = plan->groups; group < plan->groups + plan->group_count;
         group++) {
        if (group == plan->groups ||
            claims_compare_points(&group[-1].claims[0]->point, &group->claims[0]->point) != 0) {
            plan->points = arena_grow(&plan->arena, plan->points, plan->point_count, sizeof shared);
            if (!plan->points) {
                return FAIL_MEMORY(error);
            }
            shared.groups = group;
            plan->points[plan->point_count++] = shared;
        }
        plan->points[plan->point_count - 1].count++;
    }
    if (plan->point_count > SWEEP_MAX_POINTS) {
        return FAIL(error, STATUS_LIMIT, "the values are at %zu points, and the limit is %d",
                    plan->point_count, SWEEP_MAX_POINTS);
    }
    qsort(plan->points, plan->point_count, sizeof *plan->points, compare_works);
    return STATUS_OK;
}

static bool can_be_judged(const struct check_plan *plan) {
    for (size_t i = 0; i < plan->group_count; i++) {
        const struct claim *claim = plan->groups[i].claims[0];
        if (plan->groups[i].count > 1 || claim->exact || claim->has_se || claim->has_interval ||
            claim->length.kind != LENGTH_NONE) {
            return true;
        }
    }
    return false;
}

static enum status make_plan(const struct source *source, const struct claim_list *list,
                             struct check_plan *plan, struct error *error) {
    if (list->count == 0) {
        error_format(error, "there are no values to judge%s", list->notes.count > 0 ? "." : "");
        for (size_t i = 0; i < list->notes.count; i++) {
            text_append(error->message, sizeof error->message, " %s", list->notes.lines[i]);
        }
        claims_locate(list, 0, error);
        return STATUS_BAD_INPUT;
    }
    TRY(group_claims(list, plan, error));
    const double miss = plan->options.solver.alpha / (double)plan->group_count;
    const struct point_work shared = {source, list, &plan->options, .miss = miss,
                                      .finest = evidence_finest_digits(list)};
    TRY(group_points(shared, plan, error));
    for (size_t i = 0; i < plan->point_count; i++) {
        TRY(check_point_admit(&plan->points[i], error));
    }
    if (!can_be_judged(plan)) {
        error_format(
            error,
            "there is nothing to judge by: give the runs' length (--failures, --events, "
            "--customers or --time), an interval or standard error (METRIC.low and METRIC.high, or "
            "METRIC.se), several replications, or --exact for calculated values");
        claims_locate(list, 0, error);
        return STATUS_BAD_INPUT;
    }
    uint64_t *budget = &plan->options.solver.run.max_events;
    const double share = SHARED_EVENTS / (double)plan->point_count;
    *budget = *budget > 0 ? *budget : (uint64_t)fmax(LEAST_EVENTS, fmin(share, MOST_EVENTS));
    return STATUS_OK;
}

static enum status judge_one(void *context, size_t index, int threads, struct error *error) {
    struct check_plan *plan = context;
    const enum status status = check_point_judge(&plan->points[index], threads, error);
#pragma omp critical(check_progress)
    if (plan->options.progress) {
        plan->options.progress(plan->options.context,
                               (double)++plan->done / (double)plan->point_count);
    }
    return status;
}

/* A pass needs some value that is evidence, and no value that a correct run might not give. */
static void tally(struct check *check, const struct finding *finding) {
    check->counts[finding->verdict]++;
    check->undecided += finding->verdict == VERDICT_INCONCLUSIVE && !finding->minor;
    check->verdict = check->counts[VERDICT_FAIL] > 0 ? VERDICT_FAIL
                     : check->undecided + check->open > 0 || check->counts[VERDICT_PASS] == 0
                         ? VERDICT_INCONCLUSIVE
                         : VERDICT_PASS;
}

static void warn(const struct claim_list *claims, struct check *check) {
    const struct finding *narrowest = NULL;
    size_t narrow = 0;
    const struct finding *repeated = NULL;
    const struct finding *stray = NULL;
    size_t assumed = 0;
    size_t left_out = 0;
    size_t designs = 0;
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        stray = !stray && found->has_stray ? found : stray;
        designs = found->designs > designs ? found->designs : designs;
        left_out += found->left_out;
        assumed += found->assumes_length;
        narrow += found->narrowing > 0;
        narrowest = found->narrowing > (narrowest ? narrowest->narrowing : 0) ? found : narrowest;
        repeated = found->repeated > (repeated ? repeated->repeated : 0) ? found : repeated;
    }
    if (narrowest) {
        char name[MESSAGE_SIZE];
        finding_name(narrowest, name, sizeof name);
        notes_add(&check->warnings, &check->arena,
                  "%zu of the reported errors %s far narrower than a correct run of that length "
                  "could give, %s by a factor of %.3g. Successive observations may have been "
                  "treated as independent, or replications may share random numbers.",
                  narrow, narrow == 1 ? "is" : "are", name, fmin(narrowest->narrowing, 1e9));
    }
    if (repeated) {
        notes_add(&check->warnings, &check->arena,
                  "Runs repeat: %zu replications hold only %zu different result%s, and identical "
                  "ones count once. Does the simulator use its seed, and print enough digits?",
                  repeated->replications + repeated->repeated, repeated->replications,
                  repeated->replications == 1 ? "" : "s");
    }
    if (designs > 1) {
        notes_add(&check->warnings, &check->arena,
                  "Rows of %zu different lengths, warm-ups or replications may overlap, so each "
                  "kind is judged "
                  "alone. The one with the most data is shown, unless another does worse.",
                  designs);
    }
    if (assumed > 0 && assumed == check->counts[VERDICT_FAIL]) {
        notes_add(&check->warnings, &check->arena,
                  "Results without a length are taken to rest on at least %d events in all. If "
                  "yours are shorter, give their length: such runs may be this far off.",
                  SHORTEST_RUN);
    }
    if (stray) {
        char name[MESSAGE_SIZE];
        finding_name(stray, name, sizeof name);
        notes_add(&check->warnings, &check->arena,
                  "One of the %zu replications of %s is %.6g, which no correct run of that length "
                  "gives.",
                  stray->replications, name, stray->stray);
    }
    if (left_out > 0) {
        notes_add(&check->warnings, &check->arena,
                  "%zu value%s far from the other replications, which fail by themselves and are "
                  "shown alone.",
                  left_out, left_out == 1 ? " is" : "s are");
    }
    if (claims->unseeded) {
        notes_add(&check->warnings, &check->arena,
                  "The command has no {seed}, so its runs may repeat. Those that do count once.");
    }
}

static enum status run(const struct source *source, const struct claim_list *claims,
                       struct check_plan *plan, struct check *check, struct error *error) {
    TRY(make_plan(source, claims, plan, error));
    check->findings = arena_array(&check->arena, plan->group_count, sizeof *check->findings);
    if (!check->findings) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0, used = 0; i < plan->point_count; used += plan->points[i++].count) {
        plan->points[i].findings = check->findings + used;
    }
    TRY(parallel_each(plan->point_count, plan->options.solver.run.threads, judge_one, plan, error));
    check->open = notes_count_open(&claims->notes);
    while (check->count < plan->group_count) {
        tally(check, &check->findings[check->count++]);
    }
    warn(claims, check);
    return check->warnings.out_of_memory ? FAIL_MEMORY(error) : STATUS_OK;
}

enum status check_claims(const struct source *source, const struct claim_list *claims,
                         const struct check_options *options, struct check *check,
                         struct error *error) {
    struct check_plan plan = {.options = *options};
    *check = (struct check){0};
    const enum status status = run(source, claims, &plan, check, error);
    arena_free(&plan.arena);
    return status;
}

void finding_weigh_exact(struct finding *finding) {
    const struct evidence evidence = {
        1, finding->reported, finding->unit, .either_way = true, .rows = 1, .basis = BASIS_EXACT};
    const struct expectation expected = {
        .solver = finding->solver,
        .share = finding->share,
        .value = {.state = VALUE_KNOWN, .value = finding->expected}};
    weigh(&(struct weighing){&evidence, &expected, &(struct time_scales){0}, .miss = 1}, finding);
}

enum status check_add(struct check *check, const struct finding *finding, struct error *error) {
    struct finding *findings =
        arena_grow(&check->arena, check->findings, check->count, sizeof *finding);
    if (!findings) {
        return FAIL_MEMORY(error);
    }
    check->findings = findings;
    findings[check->count++] = *finding;
    tally(check, finding);
    return STATUS_OK;
}

void check_free(struct check *check) {
    arena_free(&check->arena);
    *check = (struct check){0};
}
