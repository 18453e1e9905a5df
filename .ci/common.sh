# shellcheck shell=bash
# What every step starts with.
set -euo pipefail
# shellcheck source=../scripts/lib/build.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/lib/build.sh"

export PYTHONDONTWRITEBYTECODE=1
export CI_TOOLS=$PWD/build/deps/python

# files PATTERN...: the project's files, committed or not, each ended by a zero byte.
files() {
  local file
  git ls-files -z --cached --others --exclude-standard -- "$@" | while IFS= read -rd '' file; do
    if [[ -f $file ]]; then printf '%s\0' "$file"; fi
  done
}

# Puts nvcc on PATH, from pip's packages if the machine has no CUDA toolkit.
use_nvcc() {
  command -v nvcc >/dev/null || "$CI_TOOLS/bin/pip" install --quiet --requirement .ci/requirements-nvcc.txt
  PATH=$PATH:$(echo "$CI_TOOLS"/lib/python3*/site-packages/nvidia/cu13/bin)
}
