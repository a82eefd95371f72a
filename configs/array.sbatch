#!/bin/sh
# A job array of shards, and a merge that waits for them all. Run it directly; it submits itself:
#
#   configs/array.sbatch CONFIG OUTPUT SHARDS [SBATCH OPTIONS...]
#
# After a failure, or a change of plan, give the same command again: finished shards end at once, and
# the others go on. --array=0-199%20 runs twenty at a time, and --array=3,7 only those two.
# The programs are those of the bundle that holds this script, or else those on the PATH.
#
#SBATCH --job-name=animals
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

refuse() {
  printf '%s\n' "$*" >&2
  exit 2
}

# Slurm runs a copy of this script, far from the programs, so their folder is passed to it.
find_programs() {
  top=$(dirname "$(readlink -f "$0")")/..
  for program in "$top/bin/run_experiment" "$(command -v run_experiment)" "$top/build/run_experiment"; do
    if [ -x "$program" ]; then
      readlink -f "$(dirname "$program")"
      return
    fi
  done
  refuse "run_experiment is not on the PATH"
}

# submit_merge ARRAY OPTIONS...: as one job, so without the user's --array.
submit_merge() {
  after=$1 previous=
  shift
  for option; do
    shift
    case $previous/$option in
      -a/* | --array/*) ;;
      *) case $option in -a* | --array | --array=*) ;; *) set -- "$@" "$option" ;; esac ;;
    esac
    previous=$option
  done
  unset SBATCH_ARRAY_INX
  sbatch "$@" --dependency="afterok:$after" --kill-on-invalid-dep=yes "$0" --merge "$config" "$output" "$shards" "$programs"
}

submit() {
  usage="usage: $0 CONFIG OUTPUT.h5 SHARDS [SBATCH OPTIONS...]"
  [ $# -ge 3 ] || refuse "$usage"
  config=$1 output=$2 shards=$3
  shift 3
  case $output in *.h5) ;; *) refuse "$usage" ;; esac
  case $shards in '' | 0* | *[!0-9]*) refuse "$usage" ;; esac
  [ "$config" != - ] || refuse "the config must be a file, since each shard reads it when it starts"
  programs=$(find_programs) || exit
  _=$("$programs/run_experiment" "$config" --output "$output" --shard "0/$shards" --no-mpi --threads 1 --dry-run) || exit
  array=$(sbatch --parsable --array="${SBATCH_ARRAY_INX:-0-$((shards - 1))}" "$@" "$0" --shard "$config" "$output" "$shards" "$programs") || exit
  echo "Submitted the shards as job $array"
  submit_merge "${array%%;*}" "$@"
}

# The count is passed along, since Slurm's own changes when only some tasks are resubmitted.
run_shard() {
  srun --ntasks=1 --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" "${4:+$4/}run_experiment" "$1" --output "$2" \
    --shard "$SLURM_ARRAY_TASK_ID/$3" --no-mpi
  status=$?
  if [ "$status" = 75 ] && [ "${SLURM_RESTART_COUNT:-0}" -lt 100 ]; then
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
  fi
  return "$status"
}

merge() {
  output=$2 shards=$3 animals=${4:+$4/}animals shard=0
  set --
  while [ "$shard" -lt "$shards" ]; do
    set -- "$@" "${output%.h5}.shard-$shard-of-$shards.h5"
    shard=$((shard + 1))
  done
  "$animals" merge --extend --output "$output" "$@"
}

case ${1:-} in
  --shard) shift && run_shard "$@" ;;
  --merge) shift && merge "$@" ;;
  *) submit "$@" ;;
esac
