/* A draft that rank 0 has laid out, and that each writing rank fills in at places of its own. A failure
 * sticks until the file is left. */
#ifndef SPHC_SHARED_FILE_H
#define SPHC_SHARED_FILE_H

#include <stdint.h>

#include "base/file.h"

typedef struct {
    int descriptor;
    int cause; /* errno at the first failure, or 0 */
} SphSharedFile;

SphSharedFile sph_shared_open(const SphDraft *draft);
void sph_shared_write(SphSharedFile *file, int64_t place, const void *data, size_t bytes);
/* Each rank must send its own writes to the disk, if they are to outlast a power cut. */
SphStatus sph_shared_close(SphSharedFile *file, const SphDraft *draft, bool durably, SphError *error);

/* A client of NFS, SMB or FUSE may write back a whole page, and so undo another machine's bytes in it. */
bool sph_allows_shared_files(const char *folder);

#endif
