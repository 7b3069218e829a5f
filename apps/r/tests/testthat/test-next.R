responses <- rep(c(TRUE, FALSE, TRUE, FALSE, FALSE), length.out = 43)

test_that("every form of the same data gives the same answer", {
  wanted <- ms_next(simon, results = list(c(13, 6), c(30, 12)))
  expect_equal(wanted$decision, "promising")
  words <- factor(ifelse(responses, "CR", "PD"))
  steps <- list(
    ms_next(simon, responses),
    ms_next(simon, as.integer(responses), stage = rep(1:2, c(13, 30))),
    ms_next(simon, factor(as.integer(responses), levels = 1:0)),
    ms_next(simon, data.frame(age = 43:1, best = words), value = "best", as_one = "CR"),
    ms_next(simon, data.frame(n = c(13, 30), x = c(6, 12)), size = "n", sum = "x"),
    ms_next(simon, results = list(c(n = 13, sum = 6), "30:12")),
    ms_next(simon, results = rbind(c(13, 6), c(43, 18)), cumulative = TRUE)
  )
  for (step in steps) expect_identical(step$inference, wanted$inference)
})

test_that("NA is never dropped in silence", {
  gappy <- c(responses[1:2], NA, responses[3:13])
  expect_refusal(ms_next(simon, gappy), "row 3.*`missing = \"NA\"`")
  step <- suppressWarnings(ms_next(simon, gappy, missing = NA))
  expect_equal(step$observations, 13)
  expect_match(c(step$notes, unlist(step$warnings)), "missing", all = FALSE)
  expect_refusal(ms_next(simon, results = list(c(13, NA))), "stage 1 of `results`")
})

test_that("R's own kinds of column are read rightly, or refused", {
  rates <- data.frame(rate = c(1, 2), error = 0.1)
  life <- ms_design(model = "exponential", hypotheses = rates, policies = "fixed")
  times <- c(0.5, 1.5, 0.7, 2)
  events <- c(1, 0, 0, 1)
  lifetimes <- structure(cbind(time = times, status = events), type = "right", class = "Surv")
  wanted <- ms_next(life, times, event = events)$hypotheses
  expect_identical(ms_next(life, lifetimes)$hypotheses, wanted)
  expect_identical(ms_next(life, list(id = 1:4, t = lifetimes))$hypotheses, wanted)
  expect_refusal(ms_next(life, as.difftime(times, units = "days")), "0.5 days")

  totals <- data.frame(n = c(13, 13), x = c(6, 6), row.names = c("first", "Total"))
  expect_refusal(ms_next(simon, totals, size = 1, sum = 2), "row 2 seems to sum up")
  expect_equal(ms_next(simon, totals, size = 1, sum = 2, skip = 2)$next_stage, 30)
  expect_refusal(ms_next(simon, totals, where = list(n = NULL)), "no value")
})

test_that("a departure from the plan is a warning", {
  expect_warning(ms_next(simon, results = list(c(15, 6))), class = "multistage_warning")
})

test_that("wrong arguments are refused", {
  expect_refusal(ms_next(trial), "no plan")
  expect_refusal(ms_next(simon, responses, vaule = 1), "did you mean 'value'")
  expect_refusal(ms_next(simon, list(c(13, 5))), "`results`")
  expect_refusal(ms_next(simon, responses, stage = 1:2), "one for each row")
  expect_refusal(ms_next(simon, value = "x"), "none are given")
})

test_that("saveRDS keeps a plan usable", {
  path <- tempfile()
  saveRDS(simon, path)
  expect_equal(ms_next(readRDS(path), results = list(c(13, 5)))$next_stage, 30)
  expect_identical(as.data.frame(readRDS(path)), as.data.frame(simon))
})

test_that("plan files pass to and from the program", {
  path <- tempfile(fileext = ".json")
  ms_write_plan(simon, path)
  theirs <- program_json("next", path, "--result", "13:6", "--result", "30:12")
  ours <- ms_next(ms_read_plan(path), responses)
  expect_identical(ours$inference$p_value, theirs$inference$p_value)

  study <- tempfile(fileext = ".yaml")
  writeLines(ms_starter("normal", two_arms = TRUE), study)
  program("design", study, "-o", path)
  expect_equal(ms_next(ms_read_plan(path))$next_stage, program_json("next", path)$next_stage)
})

test_that("a compiled plugin is loaded, also for a plan that was saved", {
  plugin <- Sys.getenv("MULTISTAGE_EXAMPLE_PLUGIN")
  skip_if(plugin == "", "no plugin is at hand")
  expect_true(ms_check(plugin)$passed)
  plan <- ms_design(ms_starter("rayleigh", plugins = plugin), plugins = plugin)
  expect_equal(ms_next(unserialize(serialize(plan, NULL)))$next_stage, ms_next(plan)$next_stage)
})
