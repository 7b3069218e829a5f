\name{ms_design}
\alias{ms_design}
\alias{ms_read_plan}
\alias{ms_write_plan}
\title{Freeze a Test as a Plan}
\description{
A plan fixes every decision of one test in advance. Its file is that of the program and the Python
package. \code{saveRDS} keeps a plan usable too.
}
\usage{
ms_design(study = NULL, policy = NULL, ..., case = NULL, rows = NULL,
          plugins = NULL, threads = NULL)

ms_write_plan(plan, path)

ms_read_plan(path, plugins = NULL)
}
\arguments{
  \item{study}{A list, the path of a study file, or its YAML text. \code{\link{ms_starter}} shows
    every key. \code{hypotheses} may be a data frame, with a row for each.}
  \item{policy}{The label of one of the study's policies; by default the first.}
  \item{\dots}{Keys of the study, such as \code{model}, in place of those of the list.}
  \item{case}{The number of the case, if the study has a sweep.}
  \item{rows}{The most rows of the decision table to print.}
  \item{plugins}{Compiled plugins that supply further families, or their folders.}
  \item{threads}{The most threads to use. No result depends on it.}
  \item{plan}{A plan.}
  \item{path}{A plan file. It is written whole or not at all.}
}
\value{
A plan: its file as a list, with \link[=print.ms_report]{methods}. \code{ms_write_plan} returns the
path, invisibly.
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
plan
path <- tempfile(fileext = ".json")
ms_write_plan(plan, path)
summary(ms_read_plan(path))
}
