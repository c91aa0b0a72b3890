/* Keeps two runs, on one machine or on several, out of one folder. */
#ifndef SPHC_LOCK_H
#define SPHC_LOCK_H

#include "base/file.h"

#define SPH_LOCK_NAME ".sphc-lock"

typedef struct {
    bool is_held;
    int file, folder; /* descriptors */
    SphName claim;    /* what the file says: this process and its machine */
} SphLock;

/* Makes the folder if need be. */
SphStatus sph_lock_folder(SphLock *lock, const char *folder, SphError *error);
void sph_unlock_folder(SphLock *lock);
/* Whether the folder that this process finds under the name is the one that was claimed. */
bool sph_sees_claim(const char *folder, const SphName *claim);

#endif
