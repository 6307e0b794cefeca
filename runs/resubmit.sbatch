#!/bin/bash
# A Slurm job that submits itself again until its run has ended:
#   sbatch runs/resubmit.sbatch RUNFILE FOLDER [OPTION OF expturb run]...
#   sbatch runs/resubmit.sbatch FOLDER [OPTION OF expturb resume]...
# Edit the lines below, and not sbatch's command line, which the later jobs do not see.
#SBATCH --job-name=expturb
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
# This many seconds before the limit the tasks are told to save. A large flow may need more.
#SBATCH --signal=USR1@300
set -u

if [ -d "${1:-}" ]; then
    folder=$1 words=(resume "$@")
elif [ $# -ge 2 ]; then
    folder=$2 words=(run "$1" --out "$2" "${@:3}")
    # Slurm starts a job again after its node has failed.
    [ "${SLURM_RESTART_COUNT:-0}" -gt 0 ] && [ -e "$folder/run.ini" ] && words=(resume "$folder")
else
    echo "usage: sbatch resubmit.sbatch [RUNFILE] FOLDER [OPTION]..." >&2
    exit 2
fi

# Where the nodes differ, this keeps the last bits the same on all that have AVX2.
# export EXPINT_SIMD=avx2
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
# Several tasks may need --mpi=pmix here; `srun --mpi=list` tells.
srun --cpus-per-task="$OMP_NUM_THREADS" "${EXPTURB:-expturb}" "${words[@]}"
status=$?

# Only a clean stop goes on: a failure would fail again, for ever.
[ $status -eq 3 ] || exit $status
if [ -e "$folder/STOP" ]; then
    echo "$folder/STOP is there, so the run is not submitted again" >&2
    exit 3
fi
# $0 is Slurm's own copy of this script, which sbatch reads at once.
sbatch --dependency="afterany:$SLURM_JOB_ID" "$0" "$folder"
