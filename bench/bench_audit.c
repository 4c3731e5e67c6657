/* The audit's time and memory as its log grows tenfold. The logs are of one queue with three
 * servers and gamma services, written as the visits end. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "bench/unit.h"
#include "validate/audit/audit.h"

#define MODEL                                                                                      \
    "{kind: queue, arrivals: {rate: 2.4}, service: {dist: gamma, mean: 1, sd: 0.8}, servers: 3}"

enum {
    SERVERS = 3
};

struct visit {
    size_t customer;
    double arrival, start, end;
};

static void write_log(size_t rows, gsl_rng *rng, FILE *out) {
    struct visit servers[SERVERS] = {{0}};
    double arrival = 0;
    fputs("customer,arrival,start,end\n", out);
    for (size_t customer = 1; customer <= rows + SERVERS; customer++) {
        struct visit *first = servers;
        for (struct visit *server = servers; server < servers + SERVERS; server++) {
            first = server->end < first->end ? server : first;
        }
        if (first->customer > 0) {
            fprintf(out, "%zu,%.6f,%.6f,%.6f\n", first->customer, first->arrival, first->start,
                    first->end);
        }
        arrival += gsl_ran_exponential(rng, 1 / 2.4);
        const double start = fmax(arrival, first->end);
        *first =
            (struct visit){customer, arrival, start, start + gsl_ran_gamma(rng, 1 / 0.64, 0.64)};
    }
    rewind(out);
}

static enum status supply(void *file, struct log *log, struct error *error) {
    return audit_add(log, "log", file, error);
}

static double processor_seconds(struct rusage *usage) {
    getrusage(RUSAGE_SELF, usage);
    return (double)(usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) +
           1e-6 * (double)(usage->ru_utime.tv_usec + usage->ru_stime.tv_usec);
}

int main(void) {
    struct model model;
    struct metric_set metrics;
    unit_load(MODEL, NULL, &model, &metrics);
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    const double unit = unit_rate();
    printf("%10s %12s %16s %8s  %s\n", "rows", "CPU seconds", "loop events a row", "peak MB",
           "verdict");
    for (size_t rows = 100000; rows <= 10000000; rows *= 10) {
        FILE *file = tmpfile();
        if (!file || !rng) {
            perror("bench_audit");
            return EXIT_FAILURE;
        }
        write_log(rows, rng, file);
        struct audit audit;
        struct error error;
        struct rusage usage;
        const double before = processor_seconds(&usage);
        unit_require(audit_parts(&model, supply, file, &(struct audit_options){.alpha = 0.001},
                                 &audit, &error),
                     &error);
        const double seconds = processor_seconds(&usage) - before;
        printf("%10zu %12.2f %16.0f %8.0f  %s\n", rows, seconds, seconds * unit / (double)rows,
               (double)usage.ru_maxrss / 1000, verdict_name(audit.verdict));
        audit_free(&audit);
        fclose(file);
    }
    gsl_rng_free(rng);
    metric_set_free(&metrics);
    model_free(&model);
    return EXIT_SUCCESS;
}
