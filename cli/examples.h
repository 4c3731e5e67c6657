/* The models of data/models, which the build compiles into the program. */
#ifndef CLI_EXAMPLES_H
#define CLI_EXAMPLES_H

struct example {
    const char *name;
    const char *text; /* starts with a comment line that describes it */
};

/* Ends with a NULL name. */
extern const struct example examples[];

#endif
