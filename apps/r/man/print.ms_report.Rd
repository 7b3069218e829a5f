\name{print.ms_report}
\alias{print.ms_report}
\alias{format.ms_report}
\alias{summary.ms_results}
\alias{summary.ms_plan}
\alias{summary.ms_step}
\alias{as.data.frame.ms_tabular}
\alias{plot.ms_tabular}
\alias{ms_write_html}
\title{Show Results, Plans and Steps}
\description{
Each prints as the program does, and has a summary, a data frame, plots and a report as one web page.
Results and steps from \code{readRDS} keep their figures and text, but must be computed again for plots
and reports, and a step for its data frame.
}
\usage{
\method{print}{ms_report}(x, ...)
\method{format}{ms_report}(x, ...)
\method{summary}{ms_results}(object, ...)
\method{summary}{ms_plan}(object, ...)
\method{summary}{ms_step}(object, ...)
\method{as.data.frame}{ms_tabular}(x, ...)
\method{plot}{ms_tabular}(x, kind = NULL, ..., case = NULL)
ms_write_html(x, path)
}
\arguments{
  \item{x, object}{From \code{\link{ms_study}}, \code{\link{ms_design}} or \code{\link{ms_next}}.}
  \item{\dots}{Not used.}
  \item{kind}{The plots to draw, such as \code{"boundaries"}; by default all.}
  \item{case}{Of a sweep, the number of one case to draw in place of the whole.}
  \item{path}{The file to write.}
}
\value{
The data frame of results has a row for each case, policy and true distribution; that of a plan is its
decision table; and that of a step has a row for each stage. The summary of results is every table as
text. That of a plan has a row for each hypothesis, and that of a step is one row.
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
summary(results)
as.data.frame(results)[c("policy", "hypothesis", "expected_observations", "error")]
plot(results, "boundaries")
ms_write_html(results, tempfile(fileext = ".html"))
}
