/* The reader of frames and series, with no struct to mirror: all that the Python module's library exports. */
#ifndef SPHC_LOADING_H
#define SPHC_LOADING_H

#include <stdint.h>

typedef struct SphLoaded SphLoaded;

/* The arguments are sph_frame_read's. NULL if memory is short. */
SphLoaded *sph_loaded_open(const char *path, const char *const *names, int count);
/* NULL if the file was read. */
const char *sph_loaded_failure(const SphLoaded *loaded);
int64_t sph_loaded_rows(const SphLoaded *loaded);
/* Row by row. */
void sph_loaded_copy(const SphLoaded *loaded, double *values);
void sph_loaded_close(SphLoaded *loaded);

#endif
