/* Launchers often bind several ranks to one socket. If each took a thread for every core, they would fight.
 */
#include <mpi.h>

#include "mpi/world.h"

SphMachineShare sph_mpi_machine_share(void) {
    const cpu_set_t allowed = sph_mpi_allowed_cores();
    int users[CPU_SETSIZE];
    for (size_t core = 0; core < CPU_SETSIZE; core++) users[core] = CPU_ISSET(core, &allowed) != 0;
    SphMachineShare share = {0};
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &share.ranks);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
    double cores = 1e-6; /* so that three thirds make one */
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &allowed)) cores += 1.0 / users[core];
    share.cores = cores < 1 ? 1 : (int)cores;
    share.has_rivals = cores < CPU_COUNT(&allowed);
    return share;
}
