# shellcheck shell=bash source-path=SCRIPTDIR
# Readies a Slurm job: loads the cluster's settings, and finds the program.

source "$(dirname "${BASH_SOURCE[0]}")/script.sh"
source "$(dirname "${BASH_SOURCE[0]}")/launch.sh"

# Module systems read variables that are not set.
set +u
# shellcheck source=../../hpc/site.sh
source "${SBM_SITE:-$root/hpc/site.sh}"
set -u
find_sbm
