#!/usr/bin/env bash
# Builds the wheel from a git URL, and uses it in a fresh virtual environment with no other package.
# Usage: wheel.sh CHECKOUT PYTHON
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset "${!GIT_@}" PYTHONPATH
"$1/tests/snapshot.sh" "$1" origin
"$1/apps/python/wheel.sh" "$2" "git+file://$PWD/origin" dist
"$2" -m venv fresh
fresh/bin/pip install --quiet --no-index --no-deps dist/multistage-*.whl

study=$1/configs/phase-two-trial.yaml
"$MULTISTAGE_PROGRAM" study "$study" --json >wanted
fresh/bin/multistage study "$study" --json | cmp - wanted
fresh/bin/python - "$study" <<'PYTHON'
import importlib.metadata, pathlib, sys
import multistage as ms

assert ms.study(sys.argv[1]).to_json() == pathlib.Path("wanted").read_text()
assert ms.design(sys.argv[1]).next([0] * 14).action == "stop"
assert importlib.metadata.version("multistage") == ms.__version__
assert (pathlib.Path(ms.__file__).parent / "py.typed").exists()
PYTHON

ldd fresh/lib/python*/site-packages/multistage/{_core*.so,bin/multistage} |
  grep -E 'tbb|yaml|fmt|minizip' >libraries
! grep -v "$PWD/fresh/" libraries
