/* A fleet's states in words, such as "2 running; #1 stopped (A in repair, B waiting)". Machines
 * get a number only so that the queue can name them. */
#include "markov/fleet/chain.h"
#include "markov/fleet/fleet.h"
#include "markov/fleet/units.h"
#include "markov/phases.h"

static void write_slot(const struct fleet_rules *rules, const struct slot *slot, uint32_t units,
                       struct words *words) {
    const struct module *module = &rules->fleet->modules[slot->module];
    if (units > 1) {
        markov_words_add(words, "%u ", units);
    }
    markov_words_add(words, "%s %s", module->name, slot->active ? "in repair" : "waiting");
    if (!slot->fresh && phase_count(&module->repair) > 1) {
        markov_words_add(words, " at phase %zu", slot->phase + 1);
    }
}

/* Units in the first phase of their life go unmentioned. */
static bool write_ages(const struct life *life, const uint32_t *record, size_t failed, bool any,
                       struct words *words) {
    for (size_t c = 1; c < life_cohorts(life); c++) {
        const struct cohort cohort = markov_life_cohort(life, record, failed, c);
        if (cohort.units == 0 || cohort.phase == 0) {
            continue;
        }
        markov_words_add(words, any ? ", " : " (");
        if (cohort.units > 1) {
            markov_words_add(words, "%zu ", cohort.units);
        }
        markov_words_add(words, "%s", life->module->name);
        if (c >= life->phase_count) {
            markov_words_add(words, " spare %zu", c - life->phase_count + 1);
        }
        markov_words_add(words, " at life phase %zu", cohort.phase + 1);
        any = true;
    }
    return any;
}

/* Returns whether any unit has failed or aged. */
static bool write_units(const struct fleet_rules *rules, const uint32_t *record,
                        struct words *words) {
    const struct units_layout *layout = rules->layout;
    bool any = false;
    for (size_t s = RECORD_SLOTS; s < layout->slot_end; s++) {
        if (record[s] > 0) {
            markov_words_add(words, any ? ", " : " (");
            write_slot(rules, &layout->slots[s], record[s], words);
            any = true;
        }
    }
    for (size_t m = 0; m < rules->fleet->module_count; m++) {
        any = write_ages(&layout->lives[m], record, units_failed(layout, record, m), any, words);
    }
    return any;
}

static void write_group(const struct fleet_rules *rules, const uint32_t *record, size_t number,
                        size_t all_stopped, struct words *words) {
    const struct units_layout *layout = rules->layout;
    const size_t machines = record[RECORD_MACHINES];
    const bool stopped = markov_units_stopper(rules, record) < rules->fleet->module_count;
    const size_t standby = stopped ? 0 : markov_units_on_standby(rules, record, all_stopped);
    if (standby < machines) {
        markov_words_add(words, "%s%zu %s", number ? "#" : "", number ? number : machines - standby,
                         stopped ? "stopped" : "running");
    } else if (layout->turn) {
        markov_words_add(words, "1 on standby in turn %u", record[layout->turn]);
    } else {
        markov_words_add(words, "%zu on standby", standby);
    }
    if (write_units(rules, record, words)) {
        markov_words_add(words, machines > 1 ? " each)" : ")");
    }
    if (standby > 0 && standby < machines) {
        markov_words_add(words, "; %zu on standby", standby);
    }
}

static void write_state(const void *context, const uint32_t *state, struct words *words) {
    const struct fleet_rules *rules = context;
    const size_t length = ((const struct units_layout *)rules->layout)->record;
    const size_t groups = state[UNITS_GROUPS];
    const uint32_t *queue = state + UNITS_RECORDS + groups * length;
    const size_t shown = state[UNITS_QUEUE] > 1 ? state[UNITS_QUEUE] : 0;
    const size_t stopped = rules->count(rules, state).stopped;
    size_t named = 0;
    for (size_t i = 0; i < shown; i++) {
        named = queue[2 * i] < named ? named : queue[2 * i] + 1;
    }
    const size_t first = named ? named : state[UNITS_QUEUE];
    for (size_t turn = 0; turn < groups; turn++) {
        const size_t g = (first + turn) % groups;
        markov_words_add(words, "%s", turn ? "; " : "");
        write_group(rules, state + UNITS_RECORDS + g * length, g < named ? g + 1 : 0, stopped,
                    words);
    }
    for (size_t i = 0; i < shown; i++) {
        markov_words_add(words, "%s%s of #%u",
                         i ? ", " : "; queue: ", rules->fleet->modules[queue[2 * i + 1]].name,
                         queue[2 * i] + 1);
    }
}

enum status markov_fleet_list(const struct fleet *fleet, const struct markov_options *options,
                              struct chain_listing *listing, struct error *error) {
    if (fleet->repairers == 0) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "a chain is listed with its long run, and without repairers there is none; "
                    "`trivet solve` takes this fleet");
    }
    struct fleet_chain chain = {0};
    enum status status =
        markov_fleet_chain_solve(&chain, fleet, NULL, WATCH_NOTHING, options, error);
    if (status == STATUS_OK) {
        status = markov_listing_fill(&chain.ctmc, write_state, listing, error);
    }
    markov_fleet_chain_free(&chain);
    return status;
}
