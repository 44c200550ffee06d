\name{run}
\alias{run}
\alias{actorgeo}
\title{Run a job}
\description{Runs a job of ActorGeo with the \command{actorgeo} command on the PATH, or on a cluster, which needs no command.}
\usage{
run(kind, ..., cluster = NULL, url = NULL,
    token = Sys.getenv("ACTORGEO_TOKEN"), out = NULL, threads = NULL,
    progress = TRUE)
}
\arguments{
  \item{kind}{The job's kind, such as \code{"krige"}, \code{"bayes"} or \code{"envelope"}.}
  \item{...}{The job's keys, as ActorGeo's manual gives them. Nested keys are named lists, and formulas need no quotes.}
  \item{cluster}{The URL of a cluster to run on. Any other text is the job's own key \code{cluster}, which \code{"ppm"} has.}
  \item{url}{The cluster's URL, for a job that has a key \code{cluster} too.}
  \item{token}{The cluster's token. \env{ACTORGEO_CA} may name a PEM file of authorities to trust for HTTPS.}
  \item{out}{The folder for the results. By default they are kept until R exits.}
  \item{threads}{For the command; by default, the number of cores.}
  \item{progress}{Whether to show progress, as messages.}
}
\details{
Wherever a job takes a file, give its path from the working directory, or one of these:
\itemize{
  \item A data frame. To give other keys with it, write \code{data = list(file = table, crs = "EPSG:32636")}.
  \item An \pkg{sf}, \pkg{sp} or \pkg{terra} vector object, with its coordinate system.
  \item A \pkg{spatstat} pattern, window or image. A pattern brings its window, and its marks as the column \code{marks}.
  \item A \pkg{terra} or \pkg{stars} raster. As \code{targets}, \code{rasters} or \code{covariates}, each layer is the covariate
    of its name.
  \item For \code{reuse}, earlier results.
}
An interrupt stops the job. The same call resumes it on a cluster, or if it has an \code{out}.
}
\section{Conditions}{
The job's warnings have the class \code{actorgeo_warning}. Errors have the class \code{actorgeo_error}, and also
\code{actorgeo_input_error} if the job or its data is at fault.
}
\value{The results, as \code{\link{read_results}} gives them.}
\seealso{\code{\link{report}}, \code{vignette("actorgeo")}}
\examples{
if (nzchar(Sys.which("actorgeo"))) {
  hill <- data.frame(x = 10 * c(row(volcano)), y = 10 * c(col(volcano)), height = c(volcano))
  look <- run("explore", data = hill[seq(1, nrow(hill), by = 97), ], progress = FALSE)
  look$summary
}
}
