#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

SphStatus sph_fail(SphError *error, SphStatus status, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    vsnprintf(error->message, sizeof error->message, pattern, arguments);
    va_end(arguments);
    error->status = status;
    return status;
}
