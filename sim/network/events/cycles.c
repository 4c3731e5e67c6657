/* A network regenerates when every service under way is exponential or has only just begun, and no
 * other has been left half done. Its state is then who is in service, and who waits in what order.
 */
#include "sim/network/events/state.h"

static bool is_exponential(const struct net *net, const struct customer *customer) {
    return net->network->stages[customer->stage].time.kind == DIST_EXPONENTIAL;
}

/* These add to the state, and are false on meeting a time that remembers its age. */
static bool add_served(const struct net *net, uint32_t index, uint64_t *state) {
    const struct customer *customer = &net->customers[index];
    *state += stream_scramble(~(uint64_t)customer->stage);
    return customer->drawn == net->now || is_exponential(net, customer);
}

/* Those who were pre-empted stand first. The numbers say all about a line of one stage. */
static bool add_line(const struct net *net, const struct desk *desk, const struct line *line,
                     uint64_t *state) {
    if (line->first == NET_NONE) {
        return true;
    }
    const struct customer *first = &net->customers[line->first];
    if (desk->line_count == 1 && net->stops[first->stage].number < desk->present) {
        for (uint32_t at = line->first; at != NET_NONE; at = net->customers[at].next) {
            *state = stream_scramble(*state + net->customers[at].stage);
        }
    }
    return first->work == 0 || is_exponential(net, first);
}

static bool add_desk(const struct net *net, const struct desk *desk, uint64_t *state) {
    bool fresh =
        desk->kind != DESK_SINGLE || desk->present == 0 || add_served(net, desk->serving, state);
    for (uint32_t i = 0; fresh && desk->kind == DESK_SHARED && i < desk->serving; i++) {
        fresh = add_served(net, desk->tasks[i].customer, state);
    }
    for (uint32_t i = 0; fresh && i < desk->line_count; i++) {
        fresh = add_line(net, desk, &desk->lines[i], state);
    }
    return fresh;
}

static void begin(void *group) {
    struct net *net = group;
    net_begin_sums(net);
    net->digest = 0;
    for (size_t i = 0; i < net->network->stage_count; i++) {
        net->digest += net->stops[i].number * stream_scramble(i);
    }
}

static struct mark step(void *group, const struct mark *wanted) {
    struct net *net = group;
    const struct net_event event = net_step(net);
    net->digest +=
        stream_scramble(net->customers[event.customer].stage) - stream_scramble(event.from);
    uint64_t state = net->digest;
    bool fresh = !wanted || wanted->digest == net->digest;
    for (uint32_t i = 0; fresh && i < net->desk_count; i++) {
        fresh = add_desk(net, &net->desks[i], &state);
    }
    return (struct mark){net->digest, fresh ? stream_scramble(state) | 1 : 0};
}

static void end(void *group, double *sums) {
    net_end_sums(group, sums);
}

const struct cycle_type net_cycles = {
    .begin = begin,
    .step = step,
    .end = end,
    .obstacle = "some service that is not exponential was always under way",
};
