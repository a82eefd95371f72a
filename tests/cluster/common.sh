# Shared by the cluster tests, which are given the build folder. Each runs in a network namespace of
# its own, and in a process namespace that takes every daemon with it when the script ends.
# shellcheck shell=bash
set -euo pipefail

if [[ -z ${ANIMALS_IN_NAMESPACE:-} ]]; then
  ANIMALS_IN_NAMESPACE=1 exec unshare --net --mount --uts --pid --fork --kill-child --mount-proc "$0" "$@"
fi
ip link set lo up

# shellcheck disable=SC2034
root=$(realpath "$(dirname "$0")/../..")
PATH=$(realpath "${1:-build}"):$PATH
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
trap 'if (($? != 0)); then tail -n 20 ./*.out ./*.log; fi; rm -rf "$work"' EXIT

cat >job.yaml <<CONFIG
sizes: [100, 30000]
samples: 1e5
seed: 5
CONFIG
run_experiment job.yaml --output plain.h5 --quiet

# wait_for COMMAND...
wait_for() {
  local tries
  for ((tries = 0; tries < 3000; tries++)); do
    if "$@" >/dev/null 2>&1; then return; fi
    sleep 0.1
  done
  echo "waited in vain for: $*" >&2
  return 1
}

expect_plain_result() {
  h5diff plain.h5 "$1" /square
  h5diff plain.h5 "$1" /summary
  echo "$1 equals the result of a plain run"
}
