#include "sim/fleet/rare/outlook.h"

#include <math.h>

static double total_rate(const struct outlook *next) {
    return next->failure_rate + next->repair_rate;
}

struct outlook outlook_of(struct path_rules *rules, const struct fleet_path *path,
                          struct failure_kind *kinds) {
    struct outlook next = {kinds, path_list_failures(rules, path, kinds), .soonest = INFINITY};
    for (size_t i = 0; i < next.kind_count; i++) {
        next.failure_rate += kinds[i].rate;
    }
    for (uint32_t i = 0, tied = 0; i < path->count; i++) {
        const struct repair_job *job = &path->jobs[i];
        const double rate = rules->modules[job->module].repair_rate;
        next.repair_rate += job->repairer == JOB_WAITS ? 0 : rate;
        if (job->repairer != JOB_WAITS && rate == 0 && job->left <= next.soonest) {
            tied = job->left < next.soonest ? 1 : tied + 1;
            next.ending = path_takes_tie(rules, tied) ? i : next.ending;
            next.soonest = job->left;
        }
    }
    const double rate = total_rate(&next);
    const double early = isinf(next.soonest) ? 1 : -expm1(-rate * next.soonest);
    next.stay = early > 0 ? early / rate : next.soonest;
    next.calm = early < 0.5 ? 1 - early : exp(-rate * next.soonest);
    return next;
}

double outlook_draw_stay(struct path_rules *rules, const struct outlook *next) {
    const double time = sampler_draw(&rules->exponentials, &rules->stream) / total_rate(next);
    return time < next->soonest ? time : next->soonest;
}

double outlook_force_stay(struct path_rules *rules, const struct outlook *next) {
    if (isinf(next->soonest)) {
        return outlook_draw_stay(rules, next);
    }
    const double rate = total_rate(next);
    return fmin(next->soonest, -log1p(-stream_uniform(&rules->stream) * next->stay * rate) / rate);
}

const struct failure_kind *outlook_draw_failure(struct path_rules *rules,
                                                const struct outlook *next) {
    const struct failure_kind *found = next->kinds;
    double rest = stream_uniform(&rules->stream) * next->failure_rate;
    for (size_t i = 0; i < next->kind_count && rest >= 0; i++) {
        found = next->kinds[i].rate > 0 ? &next->kinds[i] : found;
        rest -= next->kinds[i].rate;
    }
    return found;
}

static uint32_t draw_exponential_job(struct path_rules *rules, const struct outlook *next,
                                     const struct fleet_path *path) {
    uint32_t found = 0;
    double rest = stream_uniform(&rules->stream) * next->repair_rate;
    for (uint32_t i = 0; i < path->count && rest >= 0; i++) {
        const struct repair_job *job = &path->jobs[i];
        const double rate = rules->modules[job->module].repair_rate;
        if (job->repairer != JOB_WAITS && rate > 0) {
            found = i;
            rest -= rate;
        }
    }
    return found;
}

void outlook_move(struct path_rules *rules, const struct outlook *next, struct fleet_path *path) {
    const double time = outlook_draw_stay(rules, next);
    path_pass_time(rules, path, time);
    if (time == next->soonest) {
        path_finish_repair(rules, path, next->ending);
    } else if (stream_uniform(&rules->stream) * total_rate(next) < next->repair_rate) {
        path_finish_repair(rules, path, draw_exponential_job(rules, next, path));
    } else {
        const struct failure_kind *kind = outlook_draw_failure(rules, next);
        path_fail(rules, path, kind, path_draw_repair(rules, kind->module));
    }
}

void outlook_force_repair(struct path_rules *rules, const struct outlook *next,
                          struct fleet_path *path) {
    const double early = next->repair_rate * next->stay;
    if (stream_uniform(&rules->stream) * (early + next->calm) < early) {
        path_pass_time(rules, path, outlook_force_stay(rules, next));
        path_finish_repair(rules, path, draw_exponential_job(rules, next, path));
    } else {
        path_pass_time(rules, path, next->soonest);
        path_finish_repair(rules, path, next->ending);
    }
}
