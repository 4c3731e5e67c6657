/* Failure biasing whose likelihood ratios decide how many paths go on, and not their weights. A
 * product of ratios has no bound, and its variance can be infinite; here a path in a state of level
 * r always has the weight 1 / r.
 *
 * Let p be the true distribution of the state. The ordinary path, the trunk, is in x with chance
 * p(x). Suppose that r(x) - 1 times p(x) branches are there too, on average. For each move to y
 * that it is expected to make, a path leaves this many branches in y:
 *
 *                     the trunk         a branch
 *     r(y) > r(x)     r(y) / r(x) - 1   r(y) / r(x)
 *     otherwise       0                 (r(y) - 1) / (r(x) - 1)
 *
 * Either row adds up to r(y) - 1 for each real move, so the same holds after the next event, and
 * the weighted sums are unbiased. Branches end at level 1, whether or not the fleet regenerates
 * there.
 *
 * The expected moves are sampled by forcing one failure of each kind, and one repair. A single
 * random number rounds all their counts, so where these add up to 1, exactly one path goes on. */
#include "sim/fleet/rare/branching.h"

#include <math.h>

#include "sim/fleet/rare/density.h"
#include "sim/fleet/rare/weighted.h"
#include "sim/random/range.h"

enum {
    MOST_JOBS = 1 << 12,    /* of one path */
    STACK = 1 << 13,        /* branches that wait their turn */
    STACK_JOBS = 1 << 17,   /* of them all */
    STACK_UNITS = 1 << 18,  /* likewise */
    MOST_PILOT_COPIES = 64, /* a pilot's first levels may be far too high */
    PILOT_OVERRUN = 64,     /* work for each step that a round should take */
};

static const double MOST_WORK = 3e7; /* for one event of the trunk: a second or two */

/* A stop may need a repair that is all but never drawn. So repairs longer than twice the mean are
 * forced too, evenly in their logarithm, up to a length with this chance of being exceeded. */
static const double NEGLIGIBLE_TAIL = 1e-40;

struct tail {
    double from, to;
    double width; /* ln(to / from), or 0 if nothing is forced */
};

struct branch {
    struct fleet_path path;
    double level;
    double copies;                   /* that are still to be followed; 0 for the trunk */
    struct state_class *state_class; /* only in a pilot */
};

struct branching {
    const struct rare_plan *plan;
    struct classes *learning;
    struct path_rules rules;
    struct tail *tails; /* by module */
    struct failure_kind *kinds;

    struct branch trunk;
    struct state_class *all_new; /* only in a pilot */
    bool starting; /* an unusual start is no rare event, so level 1 holds until a common state */

    struct repair_job *current; /* the jobs of the branch that is being followed */
    struct unit_age *current_units;
    struct branch *stack;
    struct repair_job *stack_jobs;
    struct unit_age *stack_units;
    size_t height, jobs_height;
    double fraction; /* of a branch, which rounding has left over */

    double *weighted;
    struct branching_effort effort;
    bool overflowed;
};

static void find_tails(struct branching *run) {
    const struct fleet *fleet = run->plan->fleet;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct distribution *repair = &fleet->modules[m].repair;
        const double from = 2 * distribution_mean(repair);
        const double to = fmin(distribution_longest(repair, NEGLIGIBLE_TAIL), 1e300);
        if (run->rules.modules[m].repair_rate == 0 && to > from) {
            run->tails[m] = (struct tail){from, to, log(to) - log(from)};
        }
    }
}

/* At worst, each such repair stops every machine for as long as it lasts. */
double branching_left_out(const struct branching *run) {
    const struct fleet *fleet = run->plan->fleet;
    double most = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct distribution *repair = &fleet->modules[m].repair;
        if (run->rules.modules[m].repair_rate == 0 && isinf(time_range(repair).most)) {
            const double length = distribution_longest(repair, NEGLIGIBLE_TAIL);
            most = fmax(most, run->plan->renews ? 1 : (double)fleet->machines * length);
        }
    }
    return NEGLIGIBLE_TAIL * most;
}

static bool open_units(struct branching *run, struct arena *arena) {
    const size_t count = run->rules.unit_count;
    struct unit_age *units =
        arena_array(arena, count > 0 ? 2 * count + STACK_UNITS : 0, sizeof *units);
    if (!units) {
        return false;
    }
    run->trunk.path.units = count > 0 ? units : NULL;
    run->current_units = units + count;
    run->stack_units = units + 2 * count;
    return true;
}

struct branching *branching_open(const struct rare_plan *plan, struct classes *learning,
                                 struct arena *arena) {
    const size_t modules = plan->fleet->module_count;
    struct branching run = {
        .plan = plan,
        .learning = learning,
        .rules.detailed = fleet_asks_for_detail(plan->metrics),
        .tails = arena_array(arena, modules, sizeof *run.tails),
        .kinds = arena_array(arena, modules + MOST_JOBS, sizeof *run.kinds),
        .trunk.path.jobs = arena_array(arena, MOST_JOBS, sizeof *run.current),
        .current = arena_array(arena, MOST_JOBS, sizeof *run.current),
        .stack = arena_array(arena, STACK, sizeof *run.stack),
        .stack_jobs = arena_array(arena, STACK_JOBS, sizeof *run.stack_jobs),
    };
    if (!run.tails || !run.kinds || !run.trunk.path.jobs || !run.current || !run.stack ||
        !run.stack_jobs || !path_rules_open(&run.rules, plan->fleet, plan->hazard, arena) ||
        !open_units(&run, arena)) {
        return NULL;
    }
    find_tails(&run);
    return arena_copy(arena, &run, 1, sizeof run);
}

/* A copy on top of the stack, to be moved and then offered. NULL if there is no room. */
static struct fleet_path *propose(struct branching *run, const struct branch *from) {
    const size_t units = run->rules.unit_count;
    run->effort.work += 1 + (double)(from->path.count + units) / 8;
    if (run->height == STACK || (run->height + 1) * units > STACK_UNITS ||
        run->jobs_height + from->path.count >= STACK_JOBS || from->path.count + 1 >= MOST_JOBS) {
        run->overflowed = true;
        return NULL;
    }
    struct fleet_path *copy = &run->stack[run->height].path;
    *copy = path_copy(&run->rules, &from->path, &run->stack_jobs[run->jobs_height],
                      &run->stack_units[run->height * units]);
    return copy;
}

/* The table at the head of this file. */
static double branches_for_a_move(const struct branch *from, double level) {
    const bool trunk = from->copies == 0;
    if (level > from->level) {
        return level / from->level - trunk;
    }
    return trunk ? 0 : (level - 1) / (from->level - 1);
}

/* Returns the level of the branch's state, or 0 if that has none. */
static double classify(struct branching *run, struct branch *branch) {
    const struct fleet *fleet = run->plan->fleet;
    if (!run->learning) {
        return classes_level(&run->plan->classes, fleet, &branch->path);
    }
    branch->state_class = classes_enter(run->learning, fleet, &branch->path);
    return branch->state_class ? branch->state_class->level : 0;
}

/* `moves` is the likelihood ratio: the expected number of real moves that the proposed one stands
 * for. A class that has no level keeps that of the path. */
static void offer(struct branching *run, const struct branch *from, double moves) {
    struct branch *moved = &run->stack[run->height];
    const double level = classify(run, moved);
    classes_count_move(run->learning, from->state_class, moved->state_class, moves);
    moved->level = level > 0 ? level : from->level;
    run->fraction += run->starting ? 0 : moves * branches_for_a_move(from, moved->level);
    if (run->fraction >= 1) {
        const double whole = floor(run->fraction);
        run->fraction -= whole;
        moved->copies = run->learning ? fmin(whole, MOST_PILOT_COPIES) : whole;
        run->jobs_height += moved->path.count;
        run->height++;
    }
}

/* `ratio` is the likelihood ratio of the `repair`. */
static void force_failure(struct branching *run, const struct branch *from,
                          const struct outlook *next, const struct failure_kind *kind,
                          double repair, double ratio) {
    struct fleet_path *path = kind->chance * ratio > 0 ? propose(run, from) : NULL;
    if (!path) {
        return;
    }
    const struct forced_failure failure = outlook_force_failure(&run->rules, path, next, kind);
    const double moves = failure.moves * ratio;
    path_pass_time(&run->rules, path, failure.time);
    path_fail(&run->rules, path, kind, failure.unit, repair);
    if (path->jobs[path->count - 1].repairer == JOB_WAITS) {
        run->weighted[FLEET_DELAYED] += moves / from->level;
    }
    offer(run, from, moves);
}

static void force_kind(struct branching *run, const struct branch *from, const struct outlook *next,
                       const struct failure_kind *kind) {
    const struct fleet *fleet = run->plan->fleet;
    const struct module *module = &fleet->modules[kind->module];
    const struct tail *tail = &run->tails[kind->module];
    if (run->plan->renews && kind->failed == module->spares && from->path.stopped == fleet->pool) {
        const double moves = from->path.units
                                 ? outlook_force_failure(&run->rules, &from->path, next, kind).moves
                                 : kind->chance;
        run->weighted[FLEET_DOWN] += moves / from->level;
        classes_count_move(run->learning, from->state_class, run->all_new, moves);
        return;
    }
    const double usual = path_draw_repair(&run->rules, kind->module);
    if (usual <= tail->from || usual >= tail->to) {
        force_failure(run, from, next, kind, usual, 1);
    }
    if (tail->width > 0) {
        run->effort.work += 2;
        const double repair = tail->from * exp(stream_uniform(&run->rules.stream) * tail->width);
        const double density = repair_density(&module->repair, repair);
        force_failure(run, from, next, kind, repair, density * repair * tail->width);
    }
}

/* A pilot has no other use for the weighted sums, so they hold this one visit. */
static void count_visit(struct branching *run, const struct branch *from) {
    from->state_class->visits++;
    for (size_t i = 0; i < run->plan->weighted; i++) {
        from->state_class->sums[i] += run->weighted[i] * from->level;
        run->weighted[i] = 0;
    }
}

/* Adds the path's stay to the sums, and puts the branches that it leaves on the stack. */
static struct outlook branch_out(struct branching *run, const struct branch *from) {
    const struct outlook next = outlook_of(&run->rules, &from->path, run->kinds);
    const double before = run->weighted[FLEET_DOWN];
    run->weighted[FLEET_DOWN] = 0; /* so that rounding does not hide this stay's part */
    weighted_add_stay(&run->rules, run->plan->metrics, &from->path, &next, 1 / from->level,
                      run->weighted);
    run->effort.steps++;
    run->effort.work += 1 + (double)run->rules.unit_count / 4;
    run->fraction = stream_uniform(&run->rules.stream);
    for (size_t i = 0; i < next.kind_count; i++) {
        if ((from->path.units ? next.kinds[i].chance : next.kinds[i].rate) > 0) {
            force_kind(run, from, &next, &next.kinds[i]);
        }
    }
    const double repairs = next.repair_rate * next.stay + next.calm;
    struct fleet_path *path = repairs > 0 ? propose(run, from) : NULL;
    if (path) {
        outlook_force_repair(&run->rules, &next, path);
        offer(run, from, repairs);
    }
    run->effort.failed += run->weighted[FLEET_DOWN] * from->path.count;
    if (from->state_class) {
        count_visit(run, from);
    }
    run->weighted[FLEET_DOWN] += before;
    return next;
}

/* Depth first, until none is left or the work reaches `limit`. */
static void follow_branches(struct branching *run, double limit) {
    while (run->height > 0 && !run->overflowed) {
        struct branch *top = &run->stack[run->height - 1];
        struct branch branch = *top;
        branch.path = path_copy(&run->rules, &top->path, run->current, run->current_units);
        if (--top->copies == 0) {
            run->jobs_height -= top->path.count;
            run->height--;
        }
        (void)branch_out(run, &branch);
        run->overflowed = run->overflowed || run->effort.work > limit;
    }
    run->height = run->jobs_height = 0;
}

void branching_renew(struct branching *run) {
    struct fleet_path *path = &run->trunk.path;
    run->trunk =
        (struct branch){{.jobs = path->jobs, .units = path->units, .sums = path->sums}, .level = 1};
    if (path->units) {
        ages_renew(run->plan->fleet, path->units);
    }
    run->starting = classify(run, &run->trunk) != 1;
    run->all_new = run->trunk.state_class;
}

static void move_trunk(struct branching *run, const struct outlook *next) {
    struct branch *trunk = &run->trunk;
    if (trunk->path.count + 1 >= MOST_JOBS) {
        run->overflowed = true;
        return;
    }
    outlook_move(&run->rules, next, &trunk->path);
    if (run->plan->renews && path_down(run->plan->fleet, &trunk->path) > 0) {
        branching_renew(run);
        return;
    }
    const double level = classify(run, trunk);
    run->starting = run->starting && level != 1;
    trunk->level = run->starting || level == 0 ? trunk->level : level;
}

static void hold_repairs(struct branching *run) {
    struct fleet_path *path = &run->trunk.path;
    const struct fleet *fleet = run->plan->fleet;
    while (path_down(fleet, path) < fleet->machines && path->count < MOST_JOBS / 2) {
        const struct outlook next = outlook_of(&run->rules, path, run->kinds);
        outlook_fail_now(&run->rules, &next, path);
    }
}

void branching_start(struct branching *run, struct stream_key key, bool congested) {
    path_rules_seed(&run->rules, key, run->plan->isa);
    run->trunk.path.sums = NULL;
    run->overflowed = false;
    branching_renew(run);
    path_draw_ages(&run->rules, &run->trunk.path);
    if (congested) {
        hold_repairs(run);
        run->starting = true;
    }
}

struct branching_effort branching_run(struct branching *run, double events, double steps,
                                      double *sums) {
    run->effort = (struct branching_effort){0};
    run->weighted = sums + run->plan->weighted;
    run->trunk.path.sums = sums;
    run->overflowed = run->overflowed && !run->learning;
    path_count_boundary(&run->rules, &run->trunk.path, -1);
    while (run->effort.events < events && run->effort.steps < steps && !run->overflowed) {
        const struct outlook next = branch_out(run, &run->trunk);
        move_trunk(run, &next);
        follow_branches(run, run->effort.work + fmin(MOST_WORK, PILOT_OVERRUN * steps));
        run->effort.events++;
    }
    path_count_boundary(&run->rules, &run->trunk.path, 1);
    sums[SUM_EVENTS] += run->effort.events;
    return run->effort;
}

void branching_run_trunk(struct branching *run, uint64_t events, double *sums) {
    run->trunk.path.sums = sums;
    for (uint64_t i = 0; i < events && !run->overflowed; i++) {
        const struct outlook next = outlook_of(&run->rules, &run->trunk.path, run->kinds);
        move_trunk(run, &next);
    }
    sums[SUM_EVENTS] += (double)events;
}

bool branching_overflowed(const struct branching *run) {
    return run->overflowed;
}
