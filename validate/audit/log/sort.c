/* Quicksort in place, since qsort would take half as much memory again as the rows. */
#include "validate/audit/log/log.h"

enum order {
    BY_CUSTOMER,
    BY_ARRIVAL,
    BY_ARRIVAL_OF_UNIT,
};

#define DECIDE(a, b)                                                                               \
    if ((a) != (b)) {                                                                              \
        return (a) < (b);                                                                          \
    }

/* Customers who arrive together are put in an order that says nothing about their times. */
static inline bool is_before(const struct row *a, const struct row *b, enum order order) {
    DECIDE(a->run, b->run)
    if (order == BY_CUSTOMER) {
        DECIDE(a->who, b->who)
    }
    DECIDE(a->arrival, b->arrival)
    DECIDE(labels_scramble(a->who), labels_scramble(b->who))
    DECIDE(a->stage, b->stage)
    if (order == BY_ARRIVAL_OF_UNIT) {
        DECIDE(a->unit, b->unit)
    }
    DECIDE(a->start, b->start)
    DECIDE(a->end, b->end)
    DECIDE(a->outcome, b->outcome)
    DECIDE(a->depart, b->depart)
    return a->line < b->line;
}

static void insertion_sort(struct row *rows, size_t count, enum order order) {
    for (size_t i = 1; i < count; i++) {
        const struct row row = rows[i];
        size_t at = i;
        for (; at > 0 && is_before(&row, &rows[at - 1], order); at--) {
            rows[at] = rows[at - 1];
        }
        rows[at] = row;
    }
}

/* Hoare's partition around the median of three scattered rows. Returns the size of the first part.
 */
static size_t partition(struct row *rows, size_t count, enum order order) {
    struct row sample[3];
    for (size_t i = 0; i < 3; i++) {
        sample[i] = rows[i * (count / 3) + labels_scramble(count + i) % (count / 3)];
    }
    insertion_sort(sample, 3, order);
    for (size_t low = 0, high = count - 1;; low++, high--) {
        while (is_before(&rows[low], &sample[1], order)) {
            low++;
        }
        while (is_before(&sample[1], &rows[high], order)) {
            high--;
        }
        if (low >= high) {
            return high + 1;
        }
        const struct row row = rows[low];
        rows[low] = rows[high];
        rows[high] = row;
    }
}

/* The larger part waits on the stack, which therefore never holds more than 64. */
static void sort(struct row *rows, size_t count, enum order order) {
    struct part {
        struct row *rows;
        size_t count;
    } stack[64] = {{rows, count}};
    for (size_t depth = 1; depth > 0;) {
        struct part part = stack[--depth];
        while (part.count > 16) {
            const size_t size = partition(part.rows, part.count, order);
            const struct part parts[] = {{part.rows, size}, {part.rows + size, part.count - size}};
            const bool second_is_larger = parts[1].count > size;
            stack[depth++] = parts[second_is_larger];
            part = parts[!second_is_larger];
        }
        insertion_sort(part.rows, part.count, order);
    }
}

void log_sort_by_customer(struct log *log) {
    sort(log->rows, log->count, BY_CUSTOMER);
}

void log_sort_by_arrival(struct log *log) {
    sort(log->rows, log->count, log->plan->fleet ? BY_ARRIVAL_OF_UNIT : BY_ARRIVAL);
}
