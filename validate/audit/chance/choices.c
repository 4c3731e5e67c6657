#include "validate/audit/chance/choices.h"

static void add(struct share *share, double chance, bool taken) {
    sum_add(&share->sum, taken - chance, taken - chance, chance * (1 - chance));
    share->count++;
    share->taken += taken;
    share->expected += chance;
}

void option_add(struct option *option, double chance, bool taken, uint8_t quarter) {
    add(&option->shares[0], chance, taken);
    if (quarter > 0) {
        add(&option->shares[quarter], chance, taken);
    }
}

void option_add_hidden(struct option *option, double chance, uint8_t quarter) {
    sum_add(&option->shares[0].sum, -chance, 1 - chance, chance * (1 - chance));
    if (quarter > 0) {
        sum_add(&option->shares[quarter].sum, -chance, 1 - chance, chance * (1 - chance));
    }
}
