/* The memory that this process may use. */
#ifndef SPHC_ALLOWANCE_H
#define SPHC_ALLOWANCE_H

typedef struct {
    double bytes;   /* infinite if nothing is known */
    char cause[96]; /* such as "set by ulimit -v" */
} SphAllowance;

/* The least of the machine's memory, the control group's limit and ulimit -v. */
SphAllowance sph_memory_allowance(void);
/* The ranks on one machine share the first two. */
void sph_share_machine(int ranks);
/* The least limit on this process's control group and those above it, as a container or a batch job sets it;
 * infinite with none. `root` holds proc and sys: "" for the real ones. */
double sph_control_group_bytes(const char *root);

#endif
