#include "validate/audit/replay/service.h"

#include <math.h>

static double speed_with(const struct plan_station *station, size_t present) {
    const size_t at = present < station->speed_count ? present : station->speed_count;
    return at > 0 ? station->speeds[at - 1] : station->speed_count > 0 ? station->speeds[0] : 1;
}

static double share_of(const struct plan_station *station, size_t serving, size_t blocked) {
    const double servers = blocked < station->servers ? (double)(station->servers - blocked) : 0;
    return station->shared ? fmin(1, servers / fmax((double)serving, 1)) : 1;
}

static size_t less(size_t count, size_t taken) {
    return count > taken ? count - taken : 0;
}

/* The least and the most speed in any order of the instant's steps. */
static void speed_range(const struct plan_station *station, const struct place *place,
                        double range[2]) {
    const size_t present = occupancy_present(place->before);
    const size_t fewest = less(present, place->steps[STEP_LEAVE]);
    const size_t most = present + place->steps[STEP_ARRIVE];
    range[0] = range[1] = speed_with(station, most);
    for (size_t n = fewest; n < most && n <= station->speed_count; n++) {
        range[0] = fmin(range[0], speed_with(station, n));
        range[1] = fmax(range[1], speed_with(station, n));
    }
    const size_t ends = place->steps[STEP_END];
    range[0] *= share_of(station, place->before.serving + place->steps[STEP_START],
                         place->before.blocked + (station->gets_blocked ? ends : 0));
    range[1] *= share_of(station, less(place->before.serving, ends),
                         less(place->before.blocked, place->steps[STEP_LEAVE]));
}

/* Between instants the speed is known. Within one, of width u, the true speed and the one that is
 * used both lie in the range, so the work is off by at most u times the range. */
void service_tick(struct replay *replay) {
    const struct timeline *timeline = &replay->timeline;
    for (size_t i = 0; i < timeline->touched_count; i++) {
        const struct plan_station *station = &replay->plan->stations[timeline->touched[i]];
        const struct place *place = &timeline->places[timeline->touched[i]];
        struct work_clock *clock = &replay->clocks[timeline->touched[i]];
        if (!plan_varies(station)) {
            continue;
        }
        double range[2];
        speed_range(station, place, range);
        clock->work += clock->speed * (timeline->now - clock->time);
        clock->error += timeline->unit * (range[1] - range[0]);
        clock->step_error = timeline->unit * range[1];
        clock->time = timeline->now;
        clock->speed = speed_with(station, occupancy_present(place->now)) *
                       share_of(station, place->now.serving, place->now.blocked);
    }
}

static size_t station_of(const struct replay *replay, const struct row *row) {
    return replay->plan->stages[row->stage].station;
}

uint8_t service_foresee(const struct replay *replay, const struct row *row) {
    const struct plan_station *station = &replay->plan->stations[station_of(replay, row)];
    return !plan_varies(station) && station->preempt == PREEMPT_NONE && isfinite(row->end) &&
                   row->outcome == ROW_SERVED
               ? draws_quarter(&replay->services[row->stage], row->end - row->start)
               : 0;
}

static void begin_draw(struct replay *replay, const struct step *step) {
    const struct row *row = step->row;
    const size_t index = station_of(replay, row);
    const struct plan_station *station = &replay->plan->stations[index];
    const struct window *window = &replay->survey.windows[index];
    struct draws *draws = &replay->services[row->stage];
    struct visit *visit = step->visit;

    /* A warm-up may have cut off its first pieces, or the time before the log's first instant. */
    const double began = station->preempt == PREEMPT_RESUME ? row->arrival : step->time;
    const double from = fmax(window->draws_from, plan_varies(station) ? window->from : -INFINITY);
    visit->fair = began > from;
    visit->drawing = visit->fair ||
                     (!plan_varies(station) && station->preempt == PREEMPT_NONE &&
                      (began > replay->survey.first_arrival || (replay->survey.cold && began > 0)));
    visit->drawing &= !row->unclear_work && !(station->preempt == PREEMPT_RESTART &&
                                              log_hides_starts(replay->log, station));
    visit->service = (struct draw){.after = {draws->latest, row->continues ? 0 : visit->partner},
                                   .run = replay->run};
    if (!plan_varies(station) && station->preempt == PREEMPT_NONE) {
        draws->latest = service_foresee(replay, row);
    }
}

static void begin_piece(struct replay *replay, const struct step *step) {
    const size_t station = station_of(replay, step->row);
    const struct work_clock *clock = &replay->clocks[station];
    if (!step->row->continues || replay->plan->stations[station].preempt == PREEMPT_RESTART) {
        begin_draw(replay, step);
    }
    step->visit->clock = clock->work;
    step->visit->clock_error = clock->error - clock->step_error;
}

/* The draw as it stands at `time`, in a piece that is under way. */
static struct draw draw_until(const struct replay *replay, const struct visit *visit,
                              const struct row *row, double time) {
    const struct log_times *times = &replay->log->times;
    const size_t station = station_of(replay, row);
    const struct work_clock *clock = &replay->clocks[station];
    const double unit =
        times_unit(times, fmax(fabs(time), fabs(row->start))) + times_slack(times, time);
    struct draw draw = visit->service;
    draw.line = row->line;
    if (plan_varies(&replay->plan->stations[station])) {
        draw.length += clock->work + clock->speed * (time - clock->time) - visit->clock;
        draw.error +=
            clock->error - visit->clock_error + fmax(clock->step_error, unit * clock->speed);
    } else {
        draw.length += time - row->start;
        draw.error += unit;
    }
    return draw;
}

static void end_piece(struct replay *replay, const struct step *step) {
    const size_t index = station_of(replay, step->row);
    const struct plan_station *station = &replay->plan->stations[index];
    const bool closed = replay->clocks[index].closed;
    struct draws *draws = &replay->services[step->row->stage];
    struct visit *visit = step->visit;
    if (!visit->drawing || (closed && plan_varies(station))) {
        return;
    }
    visit->service = draw_until(replay, visit, step->row, step->time);
    visit->service.ended = step->kind == STEP_END;
    if (visit->service.ended || station->preempt == PREEMPT_RESTART) {
        draws_add(draws, &visit->service, visit->fair && !closed);
        visit->drawing = false;
    }
    if (visit->service.ended) {
        visit->quarter = draws_quarter(draws, visit->service.length);
        if (plan_varies(station) || station->preempt != PREEMPT_NONE) {
            draws->latest = visit->quarter;
        }
    }
}

static void end_patience(struct replay *replay, const struct visit *visit, const struct row *row,
                         double time, bool ended) {
    const struct log_times *times = &replay->log->times;
    const size_t index = station_of(replay, row);
    const struct plan_station *station = &replay->plan->stations[index];
    const struct survey *survey = &replay->survey;
    struct draws *draws = &replay->patiences[row->stage];
    if (!draws->path || row->continues || log_hides_starts(replay->log, station) ||
        (row->arrival <= survey->first_departure && station->preempt != PREEMPT_NONE) ||
        row->arrival <= survey->first_arrival) {
        return;
    }
    const struct draw draw = {time - row->arrival,
                              times_unit(times, fmax(fabs(time), fabs(row->arrival))) +
                                  times_slack(times, time),
                              ended,
                              false,
                              {visit->patience_before, visit->partner},
                              row->line,
                              replay->run};
    const bool fair =
        row->arrival > survey->windows[index].draws_from && !replay->clocks[index].closed;
    if (!draws_add(draws, &draw, fair) && (ended || time == row->start || isinf(row->end))) {
        BREACH(replay->breaches, RULE_PATIENCE, row, time, CERTAIN,
               "%s %s at %s after waiting since %s, which its patience does not allow", WHO(row),
               ended ? "gave up" : "was still there", WHEN(time), WHEN(row->arrival));
    }
    draws->latest = ended ? draws_quarter(draws, draw.length) : draws->latest;
}

void service_step(struct replay *replay, const struct step *step) {
    switch (step->kind) {
    case STEP_ARRIVE:
        step->visit->patience_before = replay->patiences[step->row->stage].latest;
        break;
    case STEP_START:
        end_patience(replay, step->visit, step->row, step->time, false);
        begin_piece(replay, step);
        break;
    case STEP_PAUSE:
    case STEP_END:
        end_piece(replay, step);
        break;
    case STEP_GIVE_UP:
        end_patience(replay, step->visit, step->row, step->time, true);
        break;
    case STEP_LOST:
    case STEP_LEAVE:
    case STEP_KINDS:
        break;
    }
}

void service_close(struct replay *replay, size_t station) {
    const struct plan_station *described = &replay->plan->stations[station];
    const double time = replay->survey.windows[station].to;
    for (size_t q = 0; q < described->queue_count; q++) {
        const struct queue *queue = &replay->timeline.queues[described->first_queue + q];
        for (const struct visit *visit = queue->serving.first; visit; visit = visit->after) {
            const struct draw draw = draw_until(replay, visit, visit->row, time);
            if (visit->drawing && visit->fair) {
                draws_add(&replay->services[visit->row->stage], &draw, true);
            }
        }
        for (const struct visit *visit = queue->waiting.first; visit; visit = visit->after) {
            if (visit->drawing && visit->fair) {
                draws_add(&replay->services[visit->row->stage], &visit->service, true);
            }
            end_patience(replay, visit, visit->row, time, false);
        }
    }
    replay->clocks[station].closed = true;
}
