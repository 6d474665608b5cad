#!/usr/bin/env bash
# Usage: sbatch [SBATCH OPTIONS] hpc/run.sbatch CASE DIR [OPTIONS OF sbm run]
# Solves CASE into DIR. Before the time limit it writes a checkpoint and queues itself again, to go on from there.
# SBM_MAX_JOBS (default 20) bounds the chain. Modules and the launcher are in hpc/site.sh.
#SBATCH --job-name=sbm
#SBATCH --output=sbm-%j.log
#SBATCH --open-mode=append
#SBATCH --time=04:00:00
#SBATCH --threads-per-core=1
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
set -euo pipefail

if [ -z "${SLURM_NTASKS:-}" ] || [ $# -lt 2 ] || [[ $2 == -* ]]; then
    echo "Usage: sbatch --ntasks=N [SBATCH OPTIONS] hpc/run.sbatch CASE DIR [OPTIONS OF sbm run]" >&2
    exit 2
fi

# Slurm runs a copy of this file. It remembers the original's path, in some versions with the arguments after it.
original=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p' | head -n 1)
hpc=$(dirname "${original%" $*"}")
# shellcheck source=scripts/lib/job.sh
source "$hpc/../scripts/lib/job.sh"

case_file=$1 folder=$2 job=$((${SLURM_RESTART_COUNT:-0} + 1)) max_jobs=${SBM_MAX_JOBS:-20}
shift 2
expect_count SBM_MAX_JOBS "$max_jobs"

options=("$@")
if [ "$job" -gt 1 ] && [ -e "$folder/checkpoint.h5" ]; then
    options=(--restart "$folder/checkpoint.h5")
    # How the first job began does not hold for the later ones.
    while [ $# -gt 0 ]; do
        case $1 in
            --restart) shift ;;
            --restart=* | --overwrite | --interpolate) ;;
            *) options+=("$1") ;;
        esac
        shift
    done
fi

echo "Job $job of at most $max_jobs: $SLURM_NTASKS ranks on $SLURM_JOB_NODELIST, $(date)"
exec_ranks "$SLURM_NTASKS" "$SBM" run "$case_file" --output "$folder" "${options[@]}" &
launcher=$!

# Slurm sends SIGTERM to the ranks itself. This shell only has to outlive their checkpoint.
out_of_time=false cancelled=false
trap 'out_of_time=true; kill -USR1 "$launcher" 2> /dev/null || true' USR1
trap 'cancelled=true' TERM

# A signal ends a wait early, so only the last one gives the launcher's status.
while kill -0 "$launcher" 2> /dev/null; do wait "$launcher" || true; done
wait "$launcher"

# time.max_steps and --wall-time also give "stopped", but without the signal.
if $out_of_time && ! $cancelled && grep -q '"status": "stopped"' "$folder/summary.json"; then
    if [ "$job" -ge "$max_jobs" ]; then
        echo "error: the run is not done after $job jobs. Submit it again with --restart $folder/checkpoint.h5" >&2
        exit 3
    fi
    echo "Out of time: back to the queue."
    scontrol requeue "$SLURM_JOB_ID"
fi
