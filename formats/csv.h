/* Writing CSV. Reading it is formats/table/'s. */
#ifndef FORMATS_CSV_H
#define FORMATS_CSV_H

#include <stdio.h>

/* One whole field. Control characters and broken UTF-8 become spaces and '?'. */
void csv_field(const char *text, FILE *out);

#endif
