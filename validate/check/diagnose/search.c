#include "validate/check/diagnose/search.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "validate/check/expect.h"

enum {
    MOST_EVENTS = 1000000,
    MOST_STATES = 50000,
};

static enum status take_points(struct diagnosis *diagnosis, bool failed) {
    const struct finding *end = diagnosis->check->findings + diagnosis->check->count;
    for (const struct finding *first = diagnosis->check->findings, *next = first; first < end;
         first = next) {
        bool fails = false;
        for (; next < end && claims_compare_points(&next->point, &first->point) == 0; next++) {
            fails = fails || next->verdict == VERDICT_FAIL;
        }
        if (fails != failed) {
            continue;
        }
        if (diagnosis->point_count == MOST_SEARCHED_POINTS) {
            diagnosis->all_points = false;
            break;
        }
        struct searched_point *point = &diagnosis->points[diagnosis->point_count++];
        *point = (struct searched_point){first->point, .findings = first,
                                         .count = (size_t)(next - first)};
        TRY(source_build(diagnosis->source, &first->point, &point->model, diagnosis->error));
    }
    return STATUS_OK;
}

enum status diagnosis_open(struct diagnosis *diagnosis) {
    struct solver_options *solver = &diagnosis->options.solver;
    solver->run.max_events = MOST_EVENTS;
    solver->run.tolerance = solver_defaults().run.tolerance;
    solver->run.progress = NULL;
    solver->max_states = MOST_STATES;
    solver->brief = true;
    diagnosis->all_points = true;
    TRY(take_points(diagnosis, true));
    return take_points(diagnosis, false);
}

void diagnosis_close(struct diagnosis *diagnosis) {
    for (size_t i = 0; i < diagnosis->point_count; i++) {
        model_free(&diagnosis->points[i].model);
    }
    arena_free(&diagnosis->arena);
}

enum status diagnosis_add(struct diagnosis *diagnosis, struct cause cause) {
    diagnosis->causes =
        arena_grow(&diagnosis->arena, diagnosis->causes, diagnosis->cause_count, sizeof cause);
    if (!diagnosis->causes || !cause.words) {
        return FAIL_MEMORY(diagnosis->error);
    }
    diagnosis->causes[diagnosis->cause_count++] = cause;
    return STATUS_OK;
}

static bool join(struct point point, struct point changes, struct arena *arena,
                 struct point *joined) {
    joined->count = point.count + changes.count;
    joined->settings = arena_array(arena, joined->count, sizeof(struct setting));
    for (size_t i = 0; joined->settings && i < joined->count; i++) {
        joined->settings[i] =
            i < point.count ? point.settings[i] : changes.settings[i - point.count];
    }
    return joined->settings;
}

/* A guess that makes no valid model, or that no solver takes, merely does not fit. */
static enum status only_memory(enum status status) {
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

static enum status build(struct diagnosis *diagnosis, size_t point, struct point changes,
                         struct model *model) {
    struct point joined;
    *model = (struct model){0};
    return join(diagnosis->points[point].point, changes, &diagnosis->arena, &joined)
               ? source_build(diagnosis->source, &joined, model, diagnosis->error)
               : FAIL_MEMORY(diagnosis->error);
}

enum status diagnosis_fingerprint(struct diagnosis *diagnosis, size_t point, struct point changes,
                                  uint64_t *fingerprint) {
    struct model model;
    const enum status status = build(diagnosis, point, changes, &model);
    *fingerprint = status == STATUS_OK ? model_fingerprint(&model) : 0;
    model_free(&model);
    return only_memory(status);
}

/* Those of the names that the model has. NULL when memory runs out. */
static char *list_known(const struct model *model, const char *const *names, size_t count,
                        struct arena *arena) {
    size_t size = 1;
    for (size_t i = 0; i < count; i++) {
        size += strlen(names[i]) + 1;
    }
    char *list = arena_array(arena, size, 1);
    char *end = list;
    for (size_t i = 0; list && i < count; i++) {
        struct metric metric;
        struct error ignored;
        if (metric_parse(model, names[i], &metric, &ignored) == STATUS_OK) {
            end = stpcpy(end > list ? stpcpy(end, ",") : end, names[i]);
        }
    }
    return list;
}

enum status diagnosis_predict(struct diagnosis *diagnosis, size_t point, struct point changes,
                              const char *const *names, size_t count, struct value **values) {
    struct model model;
    struct expectations expected = {0};
    *values = arena_array(&diagnosis->arena, count, sizeof **values);
    if (!*values) {
        return FAIL_MEMORY(diagnosis->error);
    }
    enum status status = build(diagnosis, point, changes, &model);
    if (status == STATUS_OK) {
        const char *list = list_known(&model, names, count, &diagnosis->arena);
        status = list ? expect_open(&model, list, false, &diagnosis->options.solver, &expected,
                                    diagnosis->error)
                      : FAIL_MEMORY(diagnosis->error);
    }
    for (size_t i = 0; i < count; i++) {
        const size_t at = metric_set_find(&expected.metrics, names[i]);
        const bool valued = status == STATUS_OK && at < expected.metrics.count &&
                            expected.items[at].solver != SOLVER_COUNT &&
                            !expected.items[at].undefined;
        (*values)[i] = valued ? expected.items[at].value : (struct value){.value = NAN};
    }
    expect_free(&expected);
    model_free(&model);
    return only_memory(status);
}

enum status diagnosis_predict_findings(struct diagnosis *diagnosis, size_t point,
                                       struct point changes, struct value **values) {
    const struct searched_point *at = &diagnosis->points[point];
    const char **names = arena_array(&diagnosis->arena, at->count, sizeof(const char *));
    if (!names) {
        return FAIL_MEMORY(diagnosis->error);
    }
    for (size_t i = 0; i < at->count; i++) {
        names[i] = at->findings[i].metric;
    }
    return diagnosis_predict(diagnosis, point, changes, names, at->count, values);
}

double finding_error(const struct finding *finding) {
    const double rounding = fmax(finding->unit / 2, EXACT_TOLERANCE * fabs(finding->reported));
    return fmax(fmax(finding->se, rounding), 1e-300);
}

/* A failure lies several errors out, and the true cause leaves about one. So it is the nearer on
 * average, unless its runs scatter far more than the model's. */
bool diagnosis_nearer(const struct searched_point *point, const struct value *values) {
    double gain = 0;
    for (size_t i = 0; i < point->count; i++) {
        const struct finding *found = &point->findings[i];
        if (found->verdict == VERDICT_FAIL) {
            const double left =
                fabs(found->reported - values[i].value) / fabs(found->reported - found->expected);
            gain += 0.6 - fmin(left, 2); /* a missing value counts as 2 */
        }
    }
    return gain > 0;
}

struct restated_claims {
    struct claim_list list;
    struct origin {
        size_t point, claim;
        double scale;
    } * origins;
};

static size_t find_point(const struct diagnosis *diagnosis, const struct point *point) {
    size_t at = 0;
    while (at < diagnosis->point_count &&
           claims_compare_points(&diagnosis->points[at].point, point) != 0) {
        at++;
    }
    return at;
}

static enum status restate_all(const struct diagnosis *diagnosis, size_t points,
                               restate_claim *restate, const void *context,
                               struct restated_claims *all) {
    struct claim_list *list = &all->list;
    all->origins = arena_array(&list->arena, diagnosis->claims->count, sizeof *all->origins);
    if (!all->origins) {
        return FAIL_MEMORY(diagnosis->error);
    }
    for (size_t i = 0; i < diagnosis->claims->count; i++) {
        struct restatement restated = {diagnosis->claims->items[i], .scale = 1};
        const size_t point = find_point(diagnosis, &restated.claim.point);
        if (point >= points) {
            continue;
        }
        restate(context, point, &restated);
        if (!restated.claim.metric) {
            continue;
        }
        if (!join(restated.claim.point, restated.changes, &list->arena, &restated.claim.point)) {
            return FAIL_MEMORY(diagnosis->error);
        }
        all->origins[list->count] = (struct origin){point, i, restated.scale};
        TRY(claims_add(list, restated.claim, diagnosis->error));
    }
    return STATUS_OK;
}

static const struct finding *finding_before(const struct diagnosis *diagnosis,
                                            struct origin origin) {
    const struct searched_point *point = &diagnosis->points[origin.point];
    for (size_t i = 0; i < point->count; i++) {
        if (point->findings[i].claim == origin.claim) {
            return &point->findings[i];
        }
    }
    return NULL;
}

static bool is_near(const struct finding *finding) {
    return finding->verdict == VERDICT_PASS || finding->minor;
}

/* The values of one run depend on one another, so only the worst counts towards the likelihood:
 * z^2, and twice the logarithm of how much wider the cause makes the errors of the failed values.
 */
static double score_of(const struct diagnosis *diagnosis, const struct restated_claims *all,
                       const struct check *after) {
    double worst = 0;
    double widening = 0;
    size_t mended = 0;
    for (const struct finding *now = after->findings; now < after->findings + after->count; now++) {
        const struct origin origin = all->origins[now->claim];
        const struct finding *before = finding_before(diagnosis, origin);
        const bool failed = before && before->verdict == VERDICT_FAIL;
        if (now->verdict == VERDICT_FAIL || (failed && !is_near(now))) {
            return INFINITY;
        }
        if (!now->minor) {
            worst = fmax(worst, pow((now->reported - now->expected) / finding_error(now), 2));
        }
        if (failed) {
            widening += 2 * log(finding_error(now) / fabs(origin.scale) / finding_error(before));
            mended++;
        }
    }
    return mended > 0 && after->counts[VERDICT_PASS] > 0 ? worst + widening / (double)mended
                                                         : INFINITY;
}

static enum status confirm_at(struct diagnosis *diagnosis, size_t points, restate_claim *restate,
                              const void *context, double *score) {
    struct restated_claims all = {0};
    struct check after = {0};
    enum status status = restate_all(diagnosis, points, restate, context, &all);
    if (status == STATUS_OK) {
        status = check_claims(diagnosis->source, &all.list, &diagnosis->options, &after,
                              diagnosis->error);
    }
    *score = status == STATUS_OK ? score_of(diagnosis, &all, &after) : INFINITY;
    check_free(&after);
    claims_free(&all.list);
    return only_memory(status);
}

enum status diagnosis_confirm(struct diagnosis *diagnosis, restate_claim *restate,
                              const void *context, double *score) {
    return confirm_at(diagnosis, diagnosis->point_count, restate, context, score);
}

static void restate_model(const void *context, size_t point, struct restatement *restated) {
    restated->changes = ((const struct point *)context)[point];
}

/* The first point alone rules out most guesses, at a fraction of the cost. */
enum status diagnosis_confirm_changes(struct diagnosis *diagnosis, const struct point *changes,
                                      double *score) {
    TRY(confirm_at(diagnosis, 1, restate_model, changes, score));
    return isfinite(*score) && diagnosis->point_count > 1
               ? diagnosis_confirm(diagnosis, restate_model, changes, score)
               : STATUS_OK;
}

const char *diagnosis_options(struct diagnosis *diagnosis, const struct point *changes) {
    char text[MESSAGE_SIZE] = "";
    for (size_t i = 0; i < changes->count; i++) {
        const struct setting *setting = &changes->settings[i];
        const char *quote = strpbrk(setting->value, " [{") || strchr(setting->path, ' ') ? "'" : "";
        text_append(text, sizeof text, "%s--set %s%s=%s%s", i ? " " : "", quote, setting->path,
                    setting->value, quote);
    }
    for (size_t p = 1; p < diagnosis->point_count; p++) {
        if (claims_compare_points(&changes[p], changes) != 0) {
            char where[MESSAGE_SIZE / 2];
            point_describe(&diagnosis->points[0].point, where, sizeof where);
            return arena_printf(&diagnosis->arena, " (at %s, %s)", where, text);
        }
    }
    return arena_printf(&diagnosis->arena, " (%s)", text);
}
