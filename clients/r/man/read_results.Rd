\name{read_results}
\alias{read_results}
\alias{print.actorgeo_results}
\title{The results of a job}
\description{Opens a folder of results, whether \code{\link{run}} or the command wrote it. Each file is read when it is first used.}
\usage{
read_results(folder)

\method{print}{actorgeo_results}(x, ...)
}
\arguments{
  \item{folder}{A folder that holds a \file{run.json}.}
  \item{x}{Results.}
  \item{...}{Not used.}
}
\value{
An object of class \code{actorgeo_results}. \code{names(x)} lists its results, and one that it lacks is \code{NULL}.
\item{x$predictions}{A table is a data frame. A raster is a \pkg{terra} object; or a \pkg{stars} object without \pkg{terra}, or
  with \code{options(actorgeo.raster = "stars")}.}
\item{x[["predictions.geojson"]]}{Any file, by its whole name. A vector file is an \pkg{sf} object, and a file that is not data
  gives its path.}
\item{x$run}{The contents of \file{run.json}: the job with its defaults, its warnings, and the rows that it dropped.}
\item{x$folder}{Where the files are.}
The \pkg{posterior} package takes the results of a \code{"bayes"} job as draws.
}
\examples{
\dontrun{
fit <- read_results("job-results")
head(fit$predictions)
posterior::summarise_draws(fit)
}
}
