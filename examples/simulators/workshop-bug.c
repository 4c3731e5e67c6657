/* workshop.c with one wrong line, which docs/tutorials/simulator.md tracks down. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double exponential(double mean) {
    return -mean * log(1 - drand48());
}

int main(int argc, char **argv) {
    double due[100]; /* when each machine next fails or is mended; infinite while it waits */
    int broken[100] = {0};
    int queue[100] = {0};
    const long machines = argc == 5 ? strtol(argv[1], NULL, 10) : 0;
    if (machines < 1 || machines > 100) {
        fputs("usage: workshop MACHINES(1-100) REPAIRERS FAILURES SEED\n", stderr);
        return 2;
    }
    const long repairers = strtol(argv[2], NULL, 10);
    long failures = strtol(argv[3], NULL, 10);
    long head = 0, waiting = 0, busy = 0;
    double now = 0, running_time = 0, busy_time = 0;
    srand48(strtol(argv[4], NULL, 10));
    for (int i = 0; i < machines; i++) {
        due[i] = exponential(10);
    }
    while (failures > 0) {
        int next = 0;
        for (int i = 1; i < machines; i++) {
            next = due[i] < due[next] ? i : next;
        }
        running_time += (double)(machines - busy - waiting) * (due[next] - now);
        busy_time += (double)busy * (due[next] - now);
        now = due[next];
        broken[next] = !broken[next];
        if (broken[next]) {
            failures--;
            due[next] = INFINITY;
            queue[(head + waiting++) % machines] = next;
        } else {
            busy--;
            due[next] = now + exponential(10);
        }
        if (waiting > 0 && busy == 0) {
            due[queue[head++ % machines]] = now + exponential(4);
            waiting--;
            busy++;
        }
    }
    printf("availability=%.6f\n", running_time / (now * (double)machines));
    printf("utilization=%.6f\n", busy_time / (now * (double)repairers));
    return 0;
}
