# shellcheck shell=bash
# launch RANKS COMMAND...: runs a command on that many ranks, inside a Slurm job or on this machine.

launch() {
    local ranks=$1
    shift
    if [ "$ranks" -eq 1 ]; then
        "$@"
    else
        # Containers run as root, and may show fewer cores than ranks. Other MPIs ignore these.
        OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
            PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe mpiexec -n "$ranks" "$@"
    fi
}
