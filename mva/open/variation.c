/* The squared coefficient of variation of the times between arrivals at each station, by the rules
 * of Whitt's Queueing Network Analyzer. A share p of a stream of variation v has 1 + p (v - 1), and
 * streams merge in proportion to their rates. */
#include <math.h>

#include "mva/assumptions.h"
#include "mva/open/open.h"

enum {
    MOST_SWEEPS = 200
};

double open_service_variation(const struct open_network *open, const struct open_station *station) {
    double square = 0;
    for (size_t i = 0; i < station->centre.stage_count; i++) {
        const struct open_stage *stage = &open->stages[station->centre.stages[i]];
        square +=
            stage->load / station->load * stage->time / station->time * (1 + stage->variation);
    }
    return fmax(0, square - 1);
}

/* A delay keeps the stream as it is if its time is fixed, and blurs it otherwise. Sharing lets a
 * Poisson stream out as it came, whatever the times. */
static double departure_variation(const struct open_network *open,
                                  const struct open_station *station) {
    const double arriving = station->arrival_variation - 1;
    const double service = open_service_variation(open, station);
    if (station->centre.delay) {
        return 1 + arriving / (1 + service);
    }
    const double busy = pow(fmin(1, station->load / open_top_speed(station)), 2);
    const struct station *definition = station->centre.station;
    const double own = shares_processor(definition) ? 0 : service - 1;
    return 1 + (1 - busy) * arriving + busy * own / sqrt((double)definition->servers);
}

/* Streams that pass stages without a time count as one. */
static double outside_excess(const struct open_network *open, size_t k) {
    const struct flows *flows = &open->flows;
    double direct = 0;
    double passed = 0;
    double passing = 0;
    double excess = 0;
    for (size_t node = 1; node < flows->size; node++) {
        const struct stage *stage = &open->network->stages[flows->stage[node]];
        const double mean = stage->has_arrivals ? distribution_mean(&stage->arrivals) : INFINITY;
        const double own =
            stage->has_arrivals ? distribution_variance(&stage->arrivals) / mean / mean - 1 : 0;
        if (node >= flows->timed) {
            passing += 1 / mean;
            excess += own / mean;
        } else if (stage->station == k) {
            direct += own / mean;
            passed += flows_route(flows, 0, node) - 1 / mean;
        }
    }
    return direct + (passing > 0 ? pow(passed / passing, 2) * excess : 0);
}

static double arrival_variation(const struct open_network *open, size_t k) {
    const struct flows *flows = &open->flows;
    const struct centre *target = &open->stations[k].centre;
    double rate = 0;
    double excess = outside_excess(open, k);
    for (size_t i = 0; i < target->stage_count; i++) {
        rate += flows_route(flows, 0, flows->node[target->stages[i]]);
    }
    for (size_t j = 0; j < open->network->station_count; j++) {
        const struct open_station *feeder = &open->stations[j];
        double leaving = 0;
        double coming = 0;
        for (size_t i = 0; i < feeder->centre.stage_count; i++) {
            const size_t s = feeder->centre.stages[i];
            leaving += flows->finished[s];
            for (size_t t = 0; t < target->stage_count; t++) {
                coming += flows_between(flows, flows->node[s], flows->node[target->stages[t]]);
            }
        }
        rate += coming;
        excess +=
            coming > 0 ? coming * coming / leaving * (departure_variation(open, feeder) - 1) : 0;
    }
    return fmax(0, 1 + excess / rate);
}

void open_find_variations(struct open_network *open) {
    double change = 1;
    for (int sweep = 0; change > 1e-13 && sweep < MOST_SWEEPS; sweep++) {
        change = 0;
        for (size_t k = 0; k < open->network->station_count; k++) {
            struct open_station *station = &open->stations[k];
            if (station->centre.stage_count > 0 &&
                !open->stages[station->centre.stages[0]].poisson) {
                const double variation = arrival_variation(open, k);
                change =
                    fmax(change, fabs(variation - station->arrival_variation) / (1 + variation));
                station->arrival_variation = variation;
            }
        }
    }
}
