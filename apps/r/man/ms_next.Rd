\name{ms_next}
\alias{ms_next}
\title{Stop and Decide, or Take How Many More}
\description{
Carries a plan out on all the data so far. With none, the answer is the first stage.
}
\usage{
ms_next(plan, data = NULL, ..., results = NULL)
}
\arguments{
  \item{plan}{From \code{\link{ms_design}} or \code{\link{ms_read_plan}}.}
  \item{data}{A vector of observations, a factor, a data frame, or the path of a CSV file or workbook.
    \code{TRUE} counts as 1, and a \code{Surv} column gives both times and events.}
  \item{\dots}{How to read the data, and what to find; see below.}
  \item{results}{In place of \code{data}, a list with a summary of each stage: \code{c(size, sum)};
    \code{c(n = 25, mean = 0.4, sd = 1.1)}; \code{list(counts = c(3, 10, 4))}; for two arms
    \code{list(treated, control)}; or an analysis of all the data so far, as \code{c(n = 120, z = 1.7)}
    or \code{c(n = 120, estimate = 3.1, se = 1.8)}.}
}
\value{
A list with \link[=print.ms_report]{methods}. \code{action} is \code{"continue"} or \code{"stop"}. While the
test goes on it has \code{next_stage}, \code{conditional_error} and \code{conditional_power}. Once it
stops it has \code{decision}, and \code{inference} with a \code{p_value}, a median-unbiased
\code{estimate} and an \code{interval}. \code{notes} says how the data were read.
}
\section{Further arguments}{
A column is given by its name, or its number from 1.
\describe{
  \item{\code{value}}{The column of observations, or several.}
  \item{\code{stage}}{The column that says which stage a row is of, or a vector of those labels; or
    \code{"none"}; or \code{"plan"}, if rows are parts of stages.}
  \item{\code{size}, \code{sum}, \code{mean}, \code{sd}, \code{failures}, \code{counts}}{The columns of a row
    that sums up several observations.}
  \item{\code{event}}{With lifetimes, the column or vector that is 1 for a failure and 0 if censored.}
  \item{\code{arm}, \code{control}}{The column or vector of arms, and its value for the control.}
  \item{\code{as_one}, \code{as_zero}}{The values that count as 1 and as 0.}
  \item{\code{missing}}{Rows with these values are left out, and counted. \code{NA} in the data is an
    error unless it is given here.}
  \item{\code{where}}{Use only such rows, as in \code{list(site = c("A", "B"))}.}
  \item{\code{pool}}{Columns, such as lot, whose groups are one sample.}
  \item{\code{skip}, \code{keep}}{Rows to leave out, and to use though they seem not to be data.}
  \item{\code{cumulative}}{Whether sizes and sums are totals so far.}
  \item{\code{last_stage}}{Whether a short last stage is \code{"finished"} or \code{"unfinished"}.}
  \item{\code{confidence}}{The level of the two-sided interval; by default 0.95.}
  \item{\code{inference}}{\code{FALSE} leaves out the inference and the conditional chances, which saves
    most of the time in a simulation.}
  \item{\code{hold_error}}{Keep a version 1 plan's type I error when stages are off plan.}
  \item{\code{header}, \code{sheet}, \code{decimal}, \code{encoding}, \code{hash_rows}}{For a file, as the
    program has them.}
}
}
\examples{
trial <- list(
  model = "bernoulli",
  hypotheses = list(
    list(name = "inactive", p = 0.2, error = 0.05),
    list(name = "promising", p = 0.4, error = 0.2)
  ),
  policies = list(list(name = "optimal", max_stages = 2), "simon")
)
plan <- ms_design(trial, "simon")
ms_next(plan)$next_stage
ms_next(plan, results = list(c(13, 5)))

patients <- data.frame(response = factor(rep(c("CR", "PD", "PR", "SD", "SD"), length.out = 43)))
step <- ms_next(plan, patients, value = "response", as_one = c("CR", "PR"))
step$decision
step$inference$p_value
}
