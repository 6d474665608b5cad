# shellcheck shell=bash
# Starts a program on several ranks, through $SBM_LAUNCHER or else mpiexec.

# exec_ranks RANKS COMMAND...: becomes the launcher, so that a signal to this process reaches the ranks.
exec_ranks() {
    local ranks=$1 launcher
    shift
    if [ -n "${SBM_LAUNCHER:-}" ]; then
        read -ra launcher <<< "$SBM_LAUNCHER"
        exec "${launcher[@]}" -n "$ranks" "$@"
    elif [ "$ranks" -eq 1 ]; then
        exec "$@"
    fi
    # Containers run as root, and may show fewer cores than ranks. Other MPIs ignore these.
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
        PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe exec mpiexec -n "$ranks" "$@"
}

# launch RANKS COMMAND...: the same, but returns.
launch() { (exec_ranks "$@"); }
