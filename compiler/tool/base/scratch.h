/* Temporary folders. */
#ifndef SPHC_SCRATCH_H
#define SPHC_SCRATCH_H

/* A new private one in $TMPDIR or /tmp, named for its use. NULL after a message. */
const char *scratch_folder(const char *use);
/* With all that it holds. */
void remove_scratch(const char *folder);

#endif
