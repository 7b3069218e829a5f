# Prints the seconds of one call of `next`. Arguments: a plan file, and a stage's size and sum.
arguments <- commandArgs(trailingOnly = TRUE)
plan <- multistage::ms_read_plan(arguments[1])
results <- list(as.numeric(arguments[2:3]))
calls <- 1000
times <- replicate(5, system.time(
  for (call in seq_len(calls)) multistage::ms_next(plan, results = results, inference = FALSE)
)[["elapsed"]])
cat(min(times) / calls)
