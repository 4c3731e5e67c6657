/* JSIM's distributions as those of a model file. */
#ifndef MODEL_JMT_JSIM_TIMES_H
#define MODEL_JMT_JSIM_TIMES_H

#include "model/jmt/jsim.h"

/* Reads the distribution and its parameters, which are the two entries of `holder`. */
enum status times_read(const struct reader *reader, const struct node *holder,
                       struct jsim_time *time) MUST_CHECK;

/* Reads a class's entry of a ServiceStrategy. */
enum status times_read_service(const struct reader *reader, const struct node *strategy,
                               struct jsim_time *time) MUST_CHECK;

/* The mean that JSIM shows, which for a normal distribution is that before truncation. */
double times_mean(const struct jsim_time *time);

/* Gives it another mean as JSIM's what-if analysis does. False where that rule is not known. */
bool times_set_mean(struct jsim_time *time, double mean) MUST_CHECK;

struct time_text {
    char text[192];
};

struct time_text times_text(const struct jsim_time *time);

enum status times_add(const struct reader *reader, const struct jsim_time *time,
                      struct node *parent, const char *key) MUST_CHECK;

#endif
