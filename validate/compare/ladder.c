#include "validate/compare/ladder.h"

#include "model/difference.h"
#include "validate/compare/rung.h"

enum {
    RUNG_STATES = 100000, /* a chain that is solved in about a second */
    RUNG_PHASES = 4,
};

/* Shrinks the model until its chain has at most `budget` states, or it can shrink no more. */
static enum status shrink_to_fit(struct model *model, double budget, bool *fits,
                                 struct error *error) {
    do {
        double states = 0;
        const enum status status = solver_chain_size(model, &states, error);
        if (status == STATUS_NO_MEMORY) {
            return status;
        }
        *fits = status == STATUS_OK && states <= budget;
    } while (!*fits && rung_shrink(model));
    return STATUS_OK;
}

/* Gives up population first, and phases only when even the smallest population is too much. */
static enum status derive_markov(const struct model *real, size_t max_states, struct model *rung,
                                 struct error *error) {
    const size_t budget = max_states > 0 && max_states < RUNG_STATES ? max_states : RUNG_STATES;
    bool fits = false;
    for (size_t phases = RUNG_PHASES; phases >= 1 && !fits; phases /= 2) {
        model_free(rung);
        TRY(model_derive(real, rung, error));
        rung_phase_type(rung, phases);
        TRY(shrink_to_fit(rung, (double)budget, &fits, error));
    }
    return STATUS_OK;
}

static enum status finish_rung(const struct job *real, const char *name, enum solver exact,
                               struct job *rung, struct error *error) {
    rung->rung = name;
    rung->point = real->point;
    rung->wanted[exact] = true;
    rung->wanted[SOLVER_SIM] = true;
    TRY(metric_set_build(&rung->model, NULL, &rung->metrics, error));
    return model_differences(&real->model, &rung->model, &rung->arena, &rung->changes,
                             &rung->change_count, error);
}

static enum status derive_rungs(struct job *rungs, size_t max_states, struct error *error) {
    const struct job *real = &rungs[LADDER_RUNGS];
    TRY(model_derive(&real->model, &rungs[0].model, error));
    TRY(rung_product_form(&rungs[0].model, error));
    const enum solver exact = model_lacks_repairers(&real->model) ? SOLVER_MARKOV : SOLVER_MVA;
    TRY(finish_rung(real, "product form", exact, &rungs[0], error));
    TRY(derive_markov(&real->model, max_states, &rungs[1].model, error));
    return finish_rung(real, "Markov chain", SOLVER_MARKOV, &rungs[1], error);
}

enum status ladder_insert(struct batch *batch, const struct solver_options *options,
                          struct error *error) {
    const size_t step = LADDER_RUNGS + 1;
    struct job *jobs = arena_array(&batch->arena, batch->count * step, sizeof *jobs);
    if (!jobs) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < batch->count; i++) {
        jobs[i * step + LADDER_RUNGS] = batch->jobs[i];
        jobs[i * step + LADDER_RUNGS].audit_seed = options->run.seed;
    }
    batch->jobs = jobs;
    batch->count *= step;
    for (size_t i = 0; i < batch->count; i += step) {
        TRY(derive_rungs(&jobs[i], options->max_states, error));
    }
    return STATUS_OK;
}
