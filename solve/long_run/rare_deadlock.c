/* With exponential times, events can come in any order. So if the chain of the same network with
 * such times reaches no deadlock, no times do. If it reaches one, so do all times that can take any
 * length. Times within limits may or may not. */
#include "solve/long_run/rare_deadlock.h"

#include "markov/markov.h"
#include "solve/long_run/deadlock.h"
#include "solve/long_run/facts.h"

enum {
    MOST_STATES = 200 * 1000 /* about a second's work */
};

struct traits {
    bool random;     /* some time or choice is */
    bool any_length; /* every time can take it */
    bool finite;     /* every open customer is at a station with a capacity */
};

static void make_exponential(struct distribution *time, struct traits *traits) {
    traits->random |= time->kind != DIST_DETERMINISTIC;
    traits->any_length &= takes_any_length(time);
    *time = (struct distribution){.kind = DIST_EXPONENTIAL, .mean = distribution_mean(time)};
}

static struct traits make_all_exponential(struct network *network) {
    struct traits traits = {.any_length = true, .finite = true};
    for (size_t i = 0; i < network->stage_count; i++) {
        struct stage *stage = &network->stages[i];
        traits.random |= stage->route_count + (stage->exit > 0) > 1;
        if (takes_time(stage)) {
            make_exponential(&stage->time, &traits);
            traits.finite &= !is_open(network, stage) || network->stations[stage->station].capacity;
        }
        if (stage->has_arrivals) {
            make_exponential(&stage->arrivals, &traits);
        }
        if (stage->has_patience) {
            make_exponential(&stage->patience, &traits);
        }
    }
    return traits;
}

static enum status solve_chain(const struct model *model, const struct markov_options *options,
                               struct error *error) {
    struct metric_set metrics = {0};
    struct result result = {0};
    enum status status = metric_set_build(model, NULL, &metrics, error);
    if (status == STATUS_OK) {
        status = result_init(&result, &metrics, error);
    }
    if (status == STATUS_OK) {
        status = markov_solve(model, &metrics, options, &result, error);
    }
    result_free(&result);
    metric_set_free(&metrics);
    return status;
}

/* A model without chance has one path, which the simulator has followed. A chain without end may
 * lack a long run through an overload that the model's own times would not cause. */
static enum status ask_chain(struct model *copy, const char *names,
                             const struct markov_options *options, struct error *error) {
    const struct traits traits = make_all_exponential(&copy->network);
    const enum status status = traits.random ? solve_chain(copy, options, error) : STATUS_OK;
    const bool reached = status == STATUS_NO_LONG_RUN && traits.finite;
    if (status == STATUS_OK || status == STATUS_NO_MEMORY || (reached && traits.any_length)) {
        return status;
    }
    return FAIL(error, STATUS_UNSUPPORTED,
                "stations %s can block one another, and %s, so there may be no long run; %s", names,
                reached ? "with exponential times would end in deadlock. With these times it may "
                          "only be rare"
                        : "a rare deadlock could not be ruled out",
                deadlock_remedy(&copy->network));
}

enum status rare_deadlock_check(const struct model *model, size_t max_states,
                                const struct stop *stop, struct error *error) {
    const struct markov_options options = {.threads = 1,
                                           .max_states = max_states ? max_states : MOST_STATES,
                                           .brief = max_states == 0,
                                           .stop = stop};
    char names[MESSAGE_SIZE / 2] = "";
    struct model copy = {0};
    enum status status = model_derive(model, &copy, error);
    if (status == STATUS_OK) {
        status = deadlock_suspect(&copy.network, &copy.arena, names, sizeof names, error);
    }
    if (status == STATUS_OK && names[0]) {
        status = ask_chain(&copy, names, &options, error);
    }
    model_free(&copy);
    return status;
}
