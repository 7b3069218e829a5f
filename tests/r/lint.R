# Lints the files that are named. The package must be installed, so that its own names are known.
linters <- lintr::linters_with_defaults(line_length_linter = lintr::line_length_linter(100))
found <- lapply(commandArgs(trailingOnly = TRUE), lintr::lint, linters = linters)
for (lints in Filter(length, found)) print(lints)
quit(status = as.integer(sum(lengths(found)) > 0))
