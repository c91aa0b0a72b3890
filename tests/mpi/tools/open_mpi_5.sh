#!/bin/sh
# Stands in for the mpirun of Open MPI 5. It takes options and components that version 5 has, refuses others with
# its status, and leaves the rest to $REAL_MPIRUN, of version 4.
refuse() {
    echo "An unrecognized option was included on the mpirun command line: $*" >&2
    exit 213
}

[ "$1" != --version ] || exec echo 'mpirun (Open MPI) 5.0.7'
[ -z "${STAND_IN_FAILS:-}" ] || refuse "$1"
while :; do
    case $1 in
    --oversubscribe | --allow-run-as-root) shift ;;
    --bind-to | --map-by | --stdin | -x) shift 2 ;;
    -n | -np) ranks=$2 && shift 2 ;;
    --mca) case $2=$3 in pml=ob1 | btl=self,sm | smsc=^cma) shift 3 ;; *) refuse "$1" "$2" "$3" ;; esac ;;
    -*) refuse "$1" ;;
    *) break ;;
    esac
done
export OMPI_MCA_plm=isolated OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo \
    OMPI_MCA_btl_vader_single_copy_mechanism=none
exec "$REAL_MPIRUN" --allow-run-as-root --oversubscribe --bind-to none -n "$ranks" "$@"
