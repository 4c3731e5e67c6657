/* Checks the same claims against each nearby model: first one value that failed, which rules
 * out most, and then all. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "validate/check/diagnose/diagnose.h"
#include "validate/check/diagnose/neighbours.h"

enum {
    MOST_EVENTS = 1000000,
    MOST_STATES = 50000,
    MOST_FITS = 4,
};

struct nearby_search {
    const struct diagnosis *diagnosis;
    const struct finding *probe;
    struct check_options options;
    size_t tried;
    size_t fits;
};

/* Other settings for every claim, or another scale for the shares that failed. */
struct guess {
    struct point changes;
    double scale;
};

static bool failed_share(const struct check *check, const char *metric) {
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        if (found->share && found->verdict == VERDICT_FAIL && strcmp(found->metric, metric) == 0) {
            return true;
        }
    }
    return false;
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

static enum status restate(const struct nearby_search *search, struct guess guess, bool everywhere,
                           struct claim_list *list) {
    const struct diagnosis *diagnosis = search->diagnosis;
    for (size_t i = 0; i < diagnosis->claims->count; i++) {
        struct claim claim = diagnosis->claims->items[i];
        if (!everywhere && (claims_compare_points(&claim.point, &search->probe->point) != 0 ||
                            strcmp(claim.metric, search->probe->metric) != 0)) {
            continue;
        }
        if (guess.scale != 1 && failed_share(diagnosis->check, claim.metric)) {
            double *figures[] = {&claim.value, &claim.unit, &claim.se, &claim.low, &claim.high};
            for (size_t f = 0; f < COUNT_OF(figures); f++) {
                *figures[f] *= guess.scale;
            }
        }
        if (!join(claim.point, guess.changes, &list->arena, &claim.point)) {
            return FAIL_MEMORY(diagnosis->error);
        }
        TRY(claims_add(list, claim, diagnosis->error));
    }
    return STATUS_OK;
}

/* Nothing fails, and what failed before now passes a test that is sharp enough to mean something.
 */
static bool explains(const struct check *before, const struct check *after, double scale) {
    bool sharp = false;
    for (size_t i = 0; i < before->count; i++) {
        const struct finding *old = &before->findings[i];
        const struct finding *now = &after->findings[i];
        sharp =
            sharp || (old->verdict == VERDICT_FAIL && now->verdict == VERDICT_PASS &&
                      (scale != 1 || now->detectable < 2 * fabs(old->reported - old->expected)));
    }
    return sharp;
}

/* A guess that makes no valid model at some point does not fit. */
static enum status fits_claims(const struct nearby_search *search, struct guess guess,
                               bool everywhere, bool *fits) {
    const struct diagnosis *diagnosis = search->diagnosis;
    struct claim_list list = {0};
    struct check check = {0};
    enum status status = restate(search, guess, everywhere, &list);
    if (status == STATUS_OK) {
        status = check_claims(diagnosis->source, &list, &search->options, &check, diagnosis->error);
    }
    *fits = status == STATUS_OK && check.verdict != VERDICT_FAIL &&
            (everywhere ? explains(diagnosis->check, &check, guess.scale)
                        : check.counts[VERDICT_PASS] > 0);
    check_free(&check);
    claims_free(&list);
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

static enum status try_guess(struct nearby_search *search, struct guess guess, bool *fits) {
    TRY(fits_claims(search, guess, false, fits));
    if (*fits) {
        TRY(fits_claims(search, guess, true, fits));
    }
    search->fits += *fits;
    return STATUS_OK;
}

static enum status is_other_model(const struct nearby_search *search, const struct model *model,
                                  struct point changes, bool *other) {
    const struct diagnosis *diagnosis = search->diagnosis;
    struct arena scratch = {0};
    struct model changed = {0};
    struct point point;
    const enum status status =
        join(search->probe->point, changes, &scratch, &point)
            ? source_build(diagnosis->source, &point, &changed, diagnosis->error)
            : FAIL_MEMORY(diagnosis->error);
    *other = status == STATUS_OK && model_fingerprint(&changed) != model_fingerprint(model);
    model_free(&changed);
    arena_free(&scratch);
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

static void tell_fit(struct check *check, const struct neighbour *neighbour) {
    char settings[MESSAGE_SIZE] = "";
    for (size_t i = 0; i < neighbour->changes.count; i++) {
        const struct setting *setting = &neighbour->changes.settings[i];
        const char *quote = strpbrk(setting->value, " [{") || strchr(setting->path, ' ') ? "'" : "";
        text_append(settings, sizeof settings, "%s--set %s%s=%s%s", i ? " " : "", quote,
                    setting->path, setting->value, quote);
    }
    notes_add(&check->hints, &check->arena, "All the reported values fit the model with %s (%s).",
              neighbour->words, settings);
}

static enum status try_models(struct nearby_search *search, const struct model *model,
                              struct neighbours *list) {
    neighbours_list(model, list);
    if (list->out_of_memory) {
        return FAIL_MEMORY(search->diagnosis->error);
    }
    for (size_t i = 0; i < list->count && search->fits < MOST_FITS; i++) {
        bool fits = false;
        TRY(is_other_model(search, model, list->items[i].changes, &fits));
        search->tried += fits;
        if (fits) {
            TRY(try_guess(search, (struct guess){list->items[i].changes, 1}, &fits));
        }
        if (fits) {
            tell_fit(search->diagnosis->check, &list->items[i]);
        }
    }
    return STATUS_OK;
}

static enum status try_percent(struct nearby_search *search) {
    struct check *check = search->diagnosis->check;
    const struct finding *probe = search->probe;
    const double scale = probe->reported > probe->expected ? 0.01 : 100;
    bool fits = false;
    if (probe->share && fabs(log10(scale * probe->reported / probe->expected)) < 0.5) {
        TRY(try_guess(search, (struct guess){.scale = scale}, &fits));
    }
    if (fits) {
        notes_add(&check->hints, &check->arena, "All the reported values fit if %s",
                  scale < 1 ? "the failed ones are percent, not fractions. Mark them with %."
                            : "the failed ones are fractions, not percent. Take away the %.");
    }
    return STATUS_OK;
}

/* The first failure, since sweeps mostly start with small models. */
static const struct finding *choose_probe(const struct check *check) {
    const struct finding *probe = check->findings;
    while (probe->verdict != VERDICT_FAIL) {
        probe++;
    }
    return probe;
}

enum status diagnose_nearby(const struct diagnosis *diagnosis) {
    struct nearby_search search = {diagnosis, choose_probe(diagnosis->check),
                                   .options.solver = diagnosis->options->solver};
    struct neighbours list = {0};
    struct model model;
    search.options.solver.run.max_events = MOST_EVENTS;
    search.options.solver.max_states = MOST_STATES;
    TRY(try_percent(&search));
    if (search.fits > 0) {
        return STATUS_OK;
    }
    TRY(source_build(diagnosis->source, &search.probe->point, &model, diagnosis->error));
    const enum status status = try_models(&search, &model, &list);
    if (status == STATUS_OK && search.fits == 0) {
        notes_add(&diagnosis->check->hints, &diagnosis->check->arena,
                  "None of %zu nearby models fits all the reported values.", search.tried);
    }
    arena_free(&list.arena);
    model_free(&model);
    return status;
}
