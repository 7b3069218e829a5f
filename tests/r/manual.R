# Runs the R examples of the manual, from the checkout that is named. What follows "#> " is a line
# that the code above it must print.
root <- commandArgs(trailingOnly = TRUE)
blocks_run <- 0
for (page in c(file.path(root, "README.md"), Sys.glob(file.path(root, "docs", "*.md")))) {
  lines <- readLines(page)
  session <- new.env()
  setwd(tempdir())
  file.copy(file.path(root, c("configs", "examples")), ".", recursive = TRUE)
  for (start in which(lines == "```r")) {
    block <- lines[-seq_len(start)]
    block <- block[seq_len(match("```", block) - 1)]
    # tests/r/package.sh installs in that way.
    if (any(grepl("install_git", block))) next
    code <- parse(text = block)
    printed <- capture.output(source(exprs = code, local = session, print.eval = TRUE))
    absent <- setdiff(trimws(substring(grep("^#> ", block, value = TRUE), 4)), trimws(printed))
    if (length(absent) > 0) {
      stop(page, " shows '", absent[1], "', but prints:\n", paste0(printed, "\n"))
    }
    blocks_run <- blocks_run + 1
  }
}
stopifnot(blocks_run > 0)
