trial <- list(
  model = "bernoulli",
  hypotheses = list(
    list(name = "inactive", p = 0.2, error = 0.05),
    list(name = "promising", p = 0.4, error = 0.2)
  ),
  policies = list(list(name = "optimal", max_stages = 2), "simon")
)

simon <- ms_design(trial, "simon")

expect_refusal <- function(call, words) {
  testthat::expect_error(call, words, class = "multistage_input_error")
}

# The program's standard output. ctest names the program; elsewhere the test is skipped.
program <- function(...) {
  path <- Sys.getenv("MULTISTAGE_PROGRAM")
  testthat::skip_if(path == "", "the program is not at hand")
  paste(system2(path, shQuote(c(...)), stdout = TRUE, stdin = "/dev/null"), collapse = "\n")
}

program_json <- function(...) {
  jsonlite::parse_json(program(..., "--json"))
}
