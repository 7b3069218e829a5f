test_that("Simon's design has its published figures", {
  table <- as.data.frame(ms_study(trial))
  row <- table[table$policy == "simon" & table$hypothesis == "inactive", ]
  expect_equal(row$first_stage, 13)
  expect_equal(row$observations_maximum, 43)
  expect_equal(round(row$expected_observations, 2), 20.58)
})

test_that("the figures are the program's, to the bit", {
  path <- tempfile(fileext = ".yaml")
  writeLines(ms_starter("poisson"), path)
  results <- ms_study(path)
  theirs <- program_json("study", path)
  expect_identical(unlist(unclass(results)), unlist(theirs))
  numbers <- function(x) rapply(x, as.double, c("numeric", "integer"), how = "unlist")
  expect_identical(unname(numbers(results$results[[1]])), unname(numbers(theirs$results[[1]])))
  table <- read.csv(text = program("study", path, "--csv", "-"))
  table$lower_bound_proven <- as.logical(table$lower_bound_proven)
  expect_equal(as.data.frame(results), table)
})

test_that("a list, arguments and a data frame pose the same study", {
  frame <- data.frame(name = c("inactive", "promising"), p = c(0.2, 0.4), error = c(0.05, 0.2))
  expect_identical(
    as.data.frame(ms_study(model = "bernoulli", hypotheses = frame, policies = trial$policies)),
    as.data.frame(ms_study(trial))
  )
})

test_that("a seed fixes a simulation on any number of threads", {
  once <- function(...) as.data.frame(ms_simulate(trial, replications = 1e4, ...))
  expect_identical(once(seed = 3), once(seed = 3, threads = 1))
  expect_false(identical(once(seed = 3), once(seed = 4)))
})

test_that("bad input is a condition, in terms of arguments", {
  wrong <- trial
  wrong$hypotheses[[2]]$p <- 2
  expect_refusal(ms_study(wrong), "^hypotheses\\[1\\].p is 2")
  expect_refusal(ms_study("no-such-file.yaml"), "no such file")
  expect_refusal(ms_study(trial, model = sum), "not a number")
  expect_refusal(ms_simulate(trial, replications = -1), "`replications` is -1")
  expect_refusal(ms_design(trial, "best"), "`policy` is 'best'")
  expect_refusal(ms_study(trial, plugins = "no-such-folder"), "`plugins`")
})

test_that("results, plans and steps print, sum up and plot", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  results <- ms_study(trial)
  step <- ms_next(simon, results = list(c(13, 5)))
  expect_output(print(results), "Use the policy 'optimal'")
  expect_output(print(summary(results)), "promising")
  expect_equal(summary(simon)$name, c("inactive", "promising"))
  expect_equal(summary(step)$next_stage, 30)
  expect_equal(as.data.frame(step)$sum, 5)
  for (shown in list(results, simon, step)) expect_silent(plot(shown))
  expect_refusal(plot(results, "pie"), "boundaries")
})

test_that("an interrupt ends long work", {
  system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
  ended <- tryCatch(ms_simulate(trial, replications = 1e11), interrupt = function(e) "interrupted")
  expect_identical(ended, "interrupted")
})
