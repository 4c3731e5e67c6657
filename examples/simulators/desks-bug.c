/* Three desks with one queue, as desks.yaml describes them. One line is wrong.
 *
 *     desks CUSTOMERS SEED        prints the mean wait
 *     desks CUSTOMERS SEED log    prints a row for each customer
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    DESKS = 3,
    ROOM = 1 << 16,
};

struct customer {
    long number;
    double arrival;
};

static double exponential(double mean) {
    return -mean * log(1 - drand48());
}

int main(int count, char **words) {
    if (count < 3) {
        fputs("usage: desks CUSTOMERS SEED [log]\n", stderr);
        return 2;
    }
    const long customers = strtol(words[1], NULL, 10);
    srand48(strtol(words[2], NULL, 10));
    static struct customer queue[ROOM];
    double free_at[DESKS] = {0};
    double now = 0;
    double arrival = exponential(0.5);
    double waited = 0;
    long came = 0;
    if (count > 3) {
        puts("customer,arrival,start,end");
    }
    for (long head = 0, tail = 0; came < customers || head < tail;) {
        int desk = 0;
        for (int i = 1; i < DESKS; i++) {
            desk = free_at[i] < free_at[desk] ? i : desk;
        }
        if (came < customers && (head == tail || arrival < free_at[desk])) {
            now = arrival;
            queue[tail++ % ROOM] = (struct customer){++came, now};
            arrival += exponential(0.5);
        } else {
            const struct customer next = queue[--tail % ROOM];
            now = fmax(now, free_at[desk]);
            free_at[desk] = now + exponential(1);
            waited += now - next.arrival;
            if (count > 3) {
                printf("%ld,%.4f,%.4f,%.4f\n", next.number, next.arrival, now, free_at[desk]);
            }
        }
    }
    if (count == 3) {
        printf("waiting_time=%.6f\n", waited / (double)customers);
    }
    return 0;
}
