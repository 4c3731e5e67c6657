/* The distribution of the number at one stage. Under product form, each of a chain's customers at a
 * station is at one of its stages independently, with a chance in proportion to the demand. */
#include "mva/network/network.h"
#include "mva/value.h"
#include "mva/wide.h"

/* The demand of the chain's other stages at the same queue, or at any delay. */
static double rival_demand(const struct demands *demands, size_t stage) {
    const struct stage *stages = demands->network->stages;
    const bool delay = demands->centres[stages[stage].station].delay;
    double demand = 0;
    for (size_t s = 0; s < demands->network->stage_count; s++) {
        const bool together = delay ? demands->centres[stages[s].station].delay
                                    : stages[s].station == stages[stage].station;
        if (s != stage && together && stages[s].chain == stages[stage].chain) {
            demand += demands->demand[s];
        }
    }
    return demand;
}

/* The sum of counts[n] C(n, k) here^k elsewhere^(n - k). */
double counts_thin(const double *counts, size_t population, size_t k, double here,
                   double elsewhere) {
    struct wide binomial = wide_make(1, 0);
    for (size_t i = 0; i < k && i < population; i++) {
        binomial = wide_times(binomial, wide_make(here, 0));
    }
    double sum = 0;
    for (size_t n = k; n <= population; n++) {
        sum += counts[n] * wide_value(binomial);
        binomial =
            wide_times(binomial, wide_make(elsewhere * (double)(n + 1) / (double)(n + 1 - k), 0));
    }
    return sum;
}

struct value network_p_number(const struct demands *demands, enum form form,
                              const struct network_answer *answer, const struct metric *metric) {
    const struct network *network = demands->network;
    const struct stage *stage = &network->stages[metric->index];
    const size_t population = network->chains[stage->chain].population;
    const double own = demands->demand[metric->index];
    if (own == 0 || metric->count > population) {
        return value_known(metric->count == 0 ? 1 : 0);
    }
    if (form != FORM_FULL) {
        return value_absent(form == FORM_MEANS
                                ? "it may depend on the order or the step in which customers start"
                                : "the approximation gives means only");
    }
    const size_t k =
        demands->centres[stage->station].delay ? network->station_count : stage->station;
    const double *counts =
        answer->counts ? answer->counts[k * network->chain_count + stage->chain] : NULL;
    if (!counts) {
        return value_absent("there are too many populations for convolution");
    }
    const double rivals = rival_demand(demands, metric->index);
    return value_share(counts_thin(counts, population, metric->count, own / (own + rivals),
                                   rivals / (own + rivals)));
}
