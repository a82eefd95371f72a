#!/usr/bin/env bash
# A job array of shards, and a merge that waits for them all. Run it directly; it submits itself:
#
#   configs/array.sbatch CONFIG OUTPUT SHARDS [SBATCH OPTIONS...]
#
# After a failure, give the same command again: finished shards end at once, and the others go on.
# run_experiment and animals must be on the PATH.
#
#SBATCH --job-name=animals
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

submit() {
  if (($# < 3)) || [[ $2 != *.h5 || ! $3 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 CONFIG OUTPUT.h5 SHARDS [SBATCH OPTIONS...]" >&2
    exit 2
  fi
  local job=("${@:1:3}") options=("${@:4}") array
  run_experiment "$1" --output "$2" --shard "0/$3" --threads 1 --dry-run >/dev/null || exit
  array=$(sbatch --parsable "${options[@]}" --array="0-$(($3 - 1))" "$0" --shard "${job[@]}") || exit
  echo "Submitted the shards as job $array"
  sbatch "${options[@]}" --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes "$0" --merge "${job[@]}"
}

# The count is passed along, since Slurm's own changes when only some tasks are resubmitted.
run_shard() {
  srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" run_experiment "$1" --output "$2" --shard "$SLURM_ARRAY_TASK_ID/$3"
  local status=$?
  if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < 100)); then
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
  fi
  return "$status"
}

case ${1:-} in
  --shard) run_shard "${@:2}" ;;
  --merge) animals merge --output "$3" "${3%.h5}".shard-*-of-"$4".h5 ;;
  *) submit "$@" ;;
esac
