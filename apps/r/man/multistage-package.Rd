\name{multistage-package}
\alias{multistage-package}
\alias{multistage}
\title{Optimal Multistage Hypothesis Tests}
\description{
\code{\link{ms_study}} compares tests, \code{\link{ms_design}} freezes one as a plan, and
\code{\link{ms_next}} carries that out. The figures and the plan files are those of the
\command{multistage} program.
}
\section{Conditions}{
Bad input is an error of class \code{multistage_input_error}, whose \code{key} is the study's key at
fault, if there is one. A faulty plugin gives a \code{multistage_model_error}. Both are also of class
\code{multistage_error}. An answer that needs a qualification comes with a \code{multistage_warning}.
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
ms_study(trial)
}
