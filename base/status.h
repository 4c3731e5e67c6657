/* How every fallible function reports: a status to branch on, and a message for the user. */
#ifndef BASE_STATUS_H
#define BASE_STATUS_H

#define MUST_CHECK __attribute__((warn_unused_result))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Ends a function whose `switch` returns for every value of an enum. Such a switch has no
 * `default`, so that the compiler names it when the enum grows. */
#define UNREACHABLE() __builtin_unreachable()

enum status {
    STATUS_OK,
    STATUS_BAD_INPUT,   /* the user can correct it */
    STATUS_UNSUPPORTED, /* the method does not apply to this model */
    STATUS_LIMIT,       /* valid, but past a stated limit */
    STATUS_NO_LONG_RUN, /* a queue grows without bound, or blocking can end in deadlock */
    STATUS_NO_MEMORY,
    STATUS_NUMERIC, /* a method broke down or did not converge */
    STATUS_IO,      /* output could not be written */
};

enum {
    MESSAGE_SIZE = 1024
};

struct error {
    char message[MESSAGE_SIZE];
};

void error_format(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts context, such as a file name, before the message that is already there. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the message and yields the status: `return FAIL(error, STATUS_LIMIT, "...");` */
#define FAIL(error, code, ...) (error_format((error), __VA_ARGS__), (enum status)(code))
#define FAIL_MEMORY(error) FAIL((error), STATUS_NO_MEMORY, "out of memory")

/* Passes a failure up. Only for functions that hold nothing to release. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const enum status tried = (call);                                                          \
        if (tried != STATUS_OK) {                                                                  \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

#endif
