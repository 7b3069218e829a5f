\name{ms_study}
\alias{ms_study}
\alias{ms_simulate}
\alias{ms_explain}
\title{Compare the Tests of a Study}
\description{
\code{ms_study} designs and evaluates every policy of a study. \code{ms_simulate} finds the same
figures by simulation alone. \code{ms_explain} says where the study stands in the theory of Bartroff
(2007).
}
\usage{
ms_study(study = NULL, ..., plugins = NULL, threads = NULL)

ms_simulate(study = NULL, ..., replications = NULL, seed = NULL,
            plugins = NULL, threads = NULL)

ms_explain(study = NULL, ..., error = NULL, observations = NULL,
           stages = NULL, plugins = NULL)
}
\arguments{
  \item{study}{A list, the path of a study file, or its YAML text. \code{\link{ms_starter}} shows
    every key. \code{hypotheses} may be a data frame, with a row for each.}
  \item{\dots}{Keys of the study, such as \code{model}, in place of those of the list.}
  \item{plugins}{Compiled plugins that supply further families, or their folders.}
  \item{threads}{The most threads to use. No result depends on it.}
  \item{replications}{Runs under each distribution; by default the study's, or a million.}
  \item{seed}{A whole number; by default the study's, or 1. \code{set.seed} has no effect.}
  \item{error, observations, stages}{Suggest costs for about this chance of error, or this number of
    observations or stages.}
}
\value{
The command's JSON as a list, with \link[=print.ms_report]{methods}. Each element of its
\code{results} is one policy in one case.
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
results <- ms_study(trial)
results
results$results[[1]]$first_stage
ms_simulate(trial, replications = 1e4, seed = 1)
ms_explain(trial)
}
