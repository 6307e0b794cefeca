#!/bin/bash
# A Slurm job that submits itself again until its run has ended:
#   sbatch runs/resubmit.sbatch RUNFILE FOLDER [OPTION OF expturb run]...
# Edit the lines below, and not sbatch's command line, which the later jobs do not see.
#SBATCH --job-name=expturb
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
# This many seconds before the limit the tasks are told to save. A large flow may need more.
#SBATCH --signal=USR1@300
set -u

[ $# -ge 2 ] || { echo "usage: sbatch resubmit.sbatch RUNFILE FOLDER [OPTION]..." >&2; exit 2; }
run_file=$1 folder=$2

# Where the nodes differ, this keeps the last bits the same on all that have AVX2.
# export EXPINT_SIMD=avx2
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
# Several tasks may need --mpi=pmix here; `srun --mpi=list` tells.
launch=(srun --cpus-per-task="$OMP_NUM_THREADS" "${EXPTURB:-expturb}")

if [ -e "$folder/run.ini" ] || [ -e "$folder/checkpoint.h5" ]; then
    "${launch[@]}" resume "$folder"
else
    "${launch[@]}" run "$run_file" --out "$folder" "${@:3}"
fi
status=$?

# Only a clean stop goes on: a failure would fail again, for ever.
[ $status -eq 3 ] || exit $status
if [ -e "$folder/STOP" ]; then
    echo "$folder/STOP is there, so the run is not submitted again" >&2
    exit 3
fi
# $0 is Slurm's own copy of this script, which sbatch reads at once.
sbatch --dependency="afterany:$SLURM_JOB_ID" "$0" "$@"
