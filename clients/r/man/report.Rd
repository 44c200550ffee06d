\name{report}
\alias{report}
\title{Show a job's report}
\description{Shows the report in the document that \pkg{knitr} is making, or in the editor's viewer, or else in a browser.}
\usage{report(results)}
\arguments{\item{results}{From \code{\link{run}} or \code{\link{read_results}}.}}
\value{The report's path, invisibly. Under \pkg{knitr}, HTML for the document.}
\examples{
\dontrun{
report(read_results("job-results"))
}
}
