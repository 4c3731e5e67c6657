#include "bench/unit.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    MACHINES = 10
};

static double uniform(void) {
    return (rand() + 1.0) / (RAND_MAX + 2.0);
}

/* The logic is correct: a unit's module may as well be drawn when its repair begins. The result is
 * not, because glibc's rand() makes each number from two recent ones. */
double unit_loop(uint64_t events) {
    static const double failure[] = {0.2105, 0.1626};
    static const double repair[] = {3.8533, 3.4218};
    int down = 0;
    int module = 0;
    double clock = 0;
    double running_time = 0;
    srand(1);
    for (uint64_t event = 0; event < events; event++) {
        const double failing = (MACHINES - down) * (failure[0] + failure[1]);
        const double total = failing + (down > 0 ? repair[module] : 0);
        const double step = -log(uniform()) / total;
        clock += step;
        running_time += (MACHINES - down) * step;
        const bool fails = uniform() * total < failing;
        down += fails ? 1 : -1;
        if (fails ? down == 1 : down > 0) {
            module = uniform() * (failure[0] + failure[1]) >= failure[0];
        }
    }
    return running_time / (clock * MACHINES);
}
