#include "sim/analysis/advice.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

/* A beat is timed by doubling and from a rough speed, and a pilot may use only half its budget. */
static const double WARMUP_MARGIN = 3;

static const double BUDGET_HOURS = 0.5 / 60;

#define SAY(result, ...) text_append((result)->reason, sizeof(result)->reason, __VA_ARGS__)

/* Ends "it takes". `--events` alone would turn importance sampling off. */
static void say_length(const struct engine *engine, double events, const char *hedge,
                       struct result *result) {
    const bool rare = strcmp(engine->type->name, RUN_RARE_METHOD) == 0;
    const double hours = events / (double)engine->budget * BUDGET_HOURS;
    if (!(events <= RUN_MOST_EVENTS)) {
        SAY(result, "more than the %.0e events that a run can have; use an exact solver",
            (double)RUN_MOST_EVENTS);
        return;
    }
    SAY(result, "%s--events %.1e%s", rare ? "--method rare " : "", events, hedge);
    if (hours >= 2) {
        SAY(result, " (about %.0f %s of one core)", hours < 48 ? hours : hours / 24,
            hours < 48 ? "hours" : "days");
    }
}

static double least_events(const struct engine *engine, const struct warmup *warmup) {
    return fmax(engine->least_events, warmup->probes.least_events);
}

double advice_to_settle(const struct engine *engine, const struct warmup *warmup) {
    return fmax(WARMUP_MARGIN * warmup->budget_needed,
                ASSESS_MARGIN * least_events(engine, warmup));
}

static void advise_on_warmup(const struct engine *engine, const struct warmup *warmup,
                             struct result *result) {
    const struct slow_variable *slow = &warmup->slow;
    const double events = advice_to_settle(engine, warmup);
    if (isinf(slow->events)) {
        SAY(result, "%s, too slowly for any run to follow; %s", slow->cause, slow->remedy);
    } else if (slow->cause) {
        SAY(result, "%s, so the long run takes ", slow->cause);
        say_length(engine, events, " or more", result);
        SAY(result, "; otherwise %s", slow->remedy);
    } else {
        SAY(result,
            "the simulation had not forgotten its start after %.2g events in each replication; "
            "unless chance settles each run in a pattern of its own, an interval takes ",
            (double)warmup->events);
        say_length(engine, events, " or more", result);
    }
}

/* A run of fixed length needs only intervals, and not the tolerance. */
static void advise_on_doubt(const struct experiment *experiment, const struct warmup *warmup,
                            const struct assessment *last, struct result *result) {
    const double least = least_events(experiment->engine, warmup);
    const double events = (double)result->events;
    const bool fixed = experiment->options->events > 0 && events < least;
    SAY(result, "%s; it takes ", last->doubt);
    say_length(experiment->engine,
               fixed ? ASSESS_MARGIN * least : fmax(ASSESS_MARGIN * last->needed, 10 * events),
               " or more", result);
}

static void advise_on_tolerance(const struct experiment *experiment, const struct assessment *last,
                                struct result *result) {
    const double tolerance = 100 * experiment->options->tolerance;
    const double events = (double)result->events;
    const char *name = last->worst->name;
    if (last->for_rare_visits) {
        SAY(result,
            "%s may depend on rare visits that others hold up, and too few ended in %.2g events; "
            "pinning it to %g %% takes ",
            name, events, tolerance);
    } else if (last->for_unmet_episodes) {
        SAY(result,
            "%s may depend on long episodes that are too rare for %.2g events; pinning it to %g %% "
            "takes ",
            name, events, tolerance);
    } else if (last->main_is_rare) {
        SAY(result, "%s was seen too rarely in %.2g events; pinning it to %g %% takes ", name,
            events, tolerance);
    } else {
        SAY(result, "%s is not pinned to %g %% after %.2g events; that takes ", name, tolerance,
            events);
    }
    say_length(experiment->engine, ASSESS_MARGIN * last->needed,
               last->for_rare_visits || last->for_unmet_episodes || last->main_is_rare ? " or more"
                                                                                       : "",
               result);
}

void advise(const struct experiment *experiment, const struct warmup *warmup,
            const struct assessment *last, struct result *result) {
    result->reason[0] = '\0';
    if (!warmup->settled) {
        advise_on_warmup(experiment->engine, warmup, result);
    } else if (warmup->probes.apart) {
        SAY(result,
            "the model may have two regimes: a run that began congested was still so after %.2g "
            "events, so the long run is unknown; use an exact solver, add capacity, or follow it "
            "ten times as far with --events %.1e",
            warmup->probes.events, 10 * WARMUP_PROBE_SHARE * warmup->probes.events);
    } else if (last->doubt) {
        advise_on_doubt(experiment, warmup, last, result);
    } else {
        advise_on_tolerance(experiment, last, result);
    }
}
