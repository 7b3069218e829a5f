#!/usr/bin/env bash
# Builds a wheel that carries its shared libraries.
# Usage: wheel.sh PYTHON SOURCE FOLDER [PIP_OPTION...]. PYTHON has the tools of requirements.txt, and
# SOURCE is a checkout or a git URL.
set -euo pipefail
python=$1 source=$2 folder=$3
bare=$(mktemp -d)
trap 'rm -rf "$bare"' EXIT
CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) "$python" -m pip wheel --quiet --disable-pip-version-check \
  --no-deps --no-build-isolation --wheel-dir "$bare" "${@:4}" "$source"
"$python" -m auditwheel repair --wheel-dir "$folder" "$bare"/multistage-*.whl
