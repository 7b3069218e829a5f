#!/usr/bin/env bash
# Makes a git repository of the sources as they are now, committed or not.
# Usage: snapshot.sh CHECKOUT FOLDER
set -euo pipefail
unset "${!GIT_@}"
git init -q -b main "$2"
cd "$2"
cp -r "$1"/{CMakeLists.txt,LICENSE,README.md,pyproject.toml} .
tar -C "$1" --exclude=node_modules -c apps cmake configs docs examples framework plugins | tar -x
git add .
git -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm Snapshot
