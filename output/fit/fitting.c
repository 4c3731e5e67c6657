#include "output/fit/fitting.h"

struct distribution fitting_best(const struct fitting *fitting) {
    return fitting->ranking.fitted > 0
               ? fitting->ranking.candidates[0].dist
               : (struct distribution){DIST_EXPONENTIAL, .mean = 1 / fitting->squares.rate};
}
