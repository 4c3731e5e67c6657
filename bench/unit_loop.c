#include "bench/unit.h"

#include <math.h>
#include <stdlib.h>

enum {
    MACHINES = 10
};

static double uniform(void) {
    return (rand() + 1.0) / (RAND_MAX + 2.0);
}

double unit_loop(uint64_t events) {
    static const double failure[] = {0.2105, 0.1626};
    static const double repair[] = {3.8533, 3.4218};
    int queue[MACHINES] = {0}; /* the failed module of each stopped machine, in a ring */
    int head = 0;
    int down = 0;
    double clock = 0;
    double running_time = 0;
    srand(1);
    for (uint64_t event = 0; event < events; event++) {
        const int running = MACHINES - down;
        const double first = running * failure[0];
        const double either = first + running * failure[1];
        const double total = either + (down > 0 ? repair[queue[head]] : 0);
        const double step = -log(uniform()) / total;
        clock += step;
        running_time += running * step;
        const double pick = uniform() * total;
        if (pick < either) {
            queue[(head + down++) % MACHINES] = pick >= first;
        } else {
            head = (head + 1) % MACHINES;
            down--;
        }
    }
    return running_time / (clock * MACHINES);
}
