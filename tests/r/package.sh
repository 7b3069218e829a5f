#!/usr/bin/env bash
# Installs the R package from a git URL, and checks its source package, both outside the checkout.
# Only the check compiles the library afresh.
# Usage: package.sh CHECKOUT BUILD_FOLDER
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset "${!GIT_@}" R_LIBS
"$1/tests/snapshot.sh" "$1" origin
mkdir -p library src/contrib
# An empty repository, so that R looks for nothing on the network.
touch src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$PWD'))" >profile
export R_PROFILE_USER=$PWD/profile

MULTISTAGE_BUILD=$2 R_LIBS=$PWD/library Rscript -e '
  remotes::install_git(paste0("file://", getwd(), "/origin"), subdir = "apps/r", upgrade = FALSE)
  stopifnot(multistage::ms_check("poisson")[["passed"]])'

MULTISTAGE_BUILD=$2 R CMD build origin/apps/r
rm -rf origin
R CMD check --no-manual multistage_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)' multistage.Rcheck/00check.log
