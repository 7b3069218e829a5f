#!/usr/bin/env bash
# sources.sh FOLDER PACKAGE...: unpacks Debian's source of each package into FOLDER/PACKAGE. It needs
# no root, and leaves the system's lists of packages as they are.
set -euo pipefail

folder=$1
packages=("${@:2}")

missing() {
  local package
  for package in "${packages[@]}"; do [[ -d $folder/$package ]] || echo "$package"; done
}

# The Debian suites that the system knows, with that of security updates first.
suites() {
  local all
  # shellcheck disable=SC2016 # These are apt's variables.
  all=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' \
    'Created-By: Packages' 'Component: main' | sort -u)
  grep '/debian-security/ ' <<<"$all" || true
  grep '/debian/ ' <<<"$all" || true
}

[[ -n $(missing) ]] || exit 0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$folder" "$work"/{none,lists/partial,cache}
cd "$work"
own=(-qq -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts="$work/none"
  -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work/cache" -o APT::Sandbox::User="$(id -un)")

while read -r mirror suite && [[ -n $(missing) ]]; do
  echo "deb-src $mirror $suite main" >sources.list
  apt-get "${own[@]}" update >>log 2>&1 || continue
  for package in $(missing); do
    apt-get "${own[@]}" source --only-source "$package" >>log 2>&1 || continue
    mv "$package"-*/ "$folder/$package"
    echo "sources.sh: took $package from $suite"
  done
done < <(suites)

for package in $(missing); do
  [[ ! -f log ]] || cat log >&2
  echo "sources.sh: Debian's source of $package was not found; unpack one as $folder/$package" >&2
  exit 1
done
