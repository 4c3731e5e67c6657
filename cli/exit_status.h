/* What the program tells its caller. */
#ifndef CLI_EXIT_STATUS_H
#define CLI_EXIT_STATUS_H

enum exit_status {
    EXIT_DONE,
    EXIT_DISAGREEMENT,
    EXIT_BAD_INPUT,
    EXIT_NO_CONCLUSION,
};

#endif
