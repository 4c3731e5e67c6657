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

/* Returns whether any unit has failed. */
static bool write_units(const struct fleet_rules *rules, const uint32_t *record,
                        struct words *words) {
    const struct units_layout *layout = rules->layout;
    bool any = false;
    for (size_t s = RECORD_SLOTS; s < layout->record; s++) {
        if (record[s] > 0) {
            markov_words_add(words, any ? ", " : " (");
            write_slot(rules, &layout->slots[s], record[s], words);
            any = true;
        }
    }
    return any;
}

static void write_group(const struct fleet_rules *rules, const uint32_t *record, size_t number,
                        struct words *words) {
    const struct fleet *fleet = rules->fleet;
    const size_t machines = record[RECORD_MACHINES];
    const bool stopped = markov_units_stopper(rules, record) < fleet->module_count;
    const size_t standby = !stopped && machines > fleet->machines ? machines - fleet->machines : 0;
    markov_words_add(words, "%s%zu %s", number ? "#" : "", number ? number : machines - standby,
                     stopped ? "stopped" : "running");
    if (write_units(rules, record, words)) {
        markov_words_add(words, machines > 1 ? " each)" : ")");
    }
    if (standby > 0) {
        markov_words_add(words, "; %zu on standby", standby);
    }
}

static void write_state(const void *context, const uint32_t *state, struct words *words) {
    const struct fleet_rules *rules = context;
    const size_t length = ((const struct units_layout *)rules->layout)->record;
    const size_t groups = state[UNITS_GROUPS];
    const uint32_t *queue = state + UNITS_RECORDS + groups * length;
    const size_t shown = state[UNITS_QUEUE] > 1 ? state[UNITS_QUEUE] : 0;
    size_t named = 0;
    for (size_t i = 0; i < shown; i++) {
        named = queue[2 * i] < named ? named : queue[2 * i] + 1;
    }
    const size_t first = named ? named : state[UNITS_QUEUE];
    for (size_t turn = 0; turn < groups; turn++) {
        const size_t g = (first + turn) % groups;
        markov_words_add(words, "%s", turn ? "; " : "");
        write_group(rules, state + UNITS_RECORDS + g * length, g < named ? g + 1 : 0, words);
    }
    for (size_t i = 0; i < shown; i++) {
        markov_words_add(words, "%s%s of #%u",
                         i ? ", " : "; queue: ", rules->fleet->modules[queue[2 * i + 1]].name,
                         queue[2 * i] + 1);
    }
}

enum status markov_fleet_list(const struct fleet *fleet, const struct markov_options *options,
                              struct chain_listing *listing, struct error *error) {
    struct fleet_chain chain = {0};
    enum status status =
        markov_fleet_chain_solve(&chain, fleet, NULL, WATCH_NOTHING, options, error);
    if (status == STATUS_OK) {
        status = markov_listing_fill(&chain.ctmc, write_state, listing, error);
    }
    markov_fleet_chain_free(&chain);
    return status;
}
