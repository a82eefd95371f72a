#!/usr/bin/env bash
# One MPI job that saves before its time limit, and requeues itself until it is finished.
#
#   sbatch [--ntasks=8 --cpus-per-task=32 ...] configs/mpi.sbatch CONFIG [OPTIONS...]
#
# run_experiment must be on the PATH. If MPI is not your site's default for srun, set
# SLURM_MPI_TYPE=pmix.
#
#SBATCH --job-name=animals
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append

# The signal reaches only job steps, and srun does not inherit the cores of a task.
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" run_experiment "$@"
status=$?

if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < 100)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
