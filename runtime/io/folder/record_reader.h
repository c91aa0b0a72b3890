/* What a run needs from the record of the one before it. */
#ifndef SPHC_RECORD_READER_H
#define SPHC_RECORD_READER_H

#include "base/error.h"
#include "io/names.h"

#define SPH_RECORD_NAME "run.json"
#define SPH_RECORD_FORMAT "sphc run"
enum { SPH_RECORD_VERSION = 1 };

typedef struct {
    bool exists;
    SphNames files;   /* the run's own, sorted */
    SphNames sources; /* the copies of what it was made from, in order */
} SphRecord;

/* A folder with no record has an empty one. Free it even if this fails. */
SphStatus sph_read_record(const char *folder, SphRecord *record, SphError *error);
void sph_record_free(SphRecord *record);

#endif
