\name{ms_families}
\alias{ms_families}
\alias{ms_check}
\alias{ms_starter}
\title{Families of Distributions}
\description{
\code{ms_families} lists the families. \code{ms_check} tests one's density and sampler.
\code{ms_starter} writes a commented study for one, which runs as it is.
}
\usage{
ms_families(plugins = NULL)

ms_check(family, plugins = NULL)

ms_starter(family, two_arms = FALSE, plugins = NULL)
}
\arguments{
  \item{plugins}{Compiled plugins that supply further families, or their folders.}
  \item{family}{A family's name; for \code{ms_check}, also a plugin's file.}
  \item{two_arms}{Whether the study compares a treated arm with a control.}
}
\value{
The command's JSON as a list; that of \code{ms_check} has \code{passed}. \code{ms_starter} returns
YAML text.
}
\examples{
ms_families()
ms_check("poisson")$passed
ms_starter("normal", two_arms = TRUE)
}
