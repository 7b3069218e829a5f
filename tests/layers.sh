#!/usr/bin/env bash
# Checks what the files under ROOT include against the layers of docs/architecture.md.
# Usage: layers.sh ROOT. Prints each fault, and fails if there is one.
set -euo pipefail
cd "$1"

grep -rnE --include='*.cpp' --include='*.hpp' --include='*.h' '^#include <' \
  --exclude-dir={benchmark,node_modules} framework plugins apps | awk -F '[:<>]' '
  function rank_all(list, ranks,   names, count, i) {
    count = split(list, names, " ")
    for (i = 1; i <= count; i++) ranks[names[i]] = i
  }
  function fault(why) {
    printf "%s:%s: includes <%s>, but %s\n", $1, $2, $4, why
    failed = 1
  }
  BEGIN {
    rank_all("sdk core model plugin asymptotic policy evaluate simulate design inference reduction workflow", layer)
    rank_all("text workbook values policies study data compare report explain plan run html", part)
  }
  $4 ~ /^(oneapi\/)?tbb/ && $1 !~ /scheduler_tbb/ { fault("only the scheduler may use TBB") }
  $4 ~ /^(sys\/|unistd|fcntl|poll|link|dlfcn|csignal|boost\/dll)/ && $1 !~ /\/(loader|system)\.cpp/ {
    fault("only loader.cpp and system.cpp may call the operating system")
  }
  $4 ~ /^(iostream|fstream|cstdio)$/ && $1 ~ /^framework\/workflow/ {
    fault("the workflow opens no file and prints nothing")
  }
  $4 ~ /^multistage\// {
    split($1, from, "/")
    split($4, to, "/")
    if (from[1] == "plugins") {
      if (to[2] != "sdk" && $1 != "plugins/shipped.cpp") fault("a family sees the SDK alone")
    } else if (from[1] == "apps") {
      if (to[3] == "detail" && $4 !~ /workflow\/detail\/(text\/|report\/json)/)
        fault("a front end uses public headers, and the helpers for text")
    } else if (!(from[2] in layer) || !(to[2] in layer) || layer[to[2]] > layer[from[2]]) {
      fault(from[2] " is not above " to[2])
    } else if (to[3] == "detail" && from[3] != "detail" && $1 !~ /\.cpp$/) {
      fault("a public header cannot use one that is not installed")
    } else if (to[2] to[3] from[3] == "workflowdetaildetail") {
      if (!(from[4] in part) || part[to[4]] > part[from[4]]) fault(from[4] " is not above " to[4])
    }
  }
  END { exit failed }'
