report <- function(results) {
  path <- results[["report.html"]]
  if (isTRUE(getOption("knitr.in.progress"))) {
    return(knitr::asis_output(report_frame(path)))
  }
  viewer <- getOption("viewer")
  if (is.function(viewer)) {
    # RStudio's viewer shows only files in the session's temporary folder.
    copy <- tempfile("report-", fileext = ".html")
    file.copy(path, copy)
    viewer(copy)
  } else {
    utils::browseURL(path)
  }
  invisible(path)
}

# A frame keeps the report's styles and scripts apart from the notebook's. On one line, Markdown leaves it alone.
report_frame <- function(path) {
  page <- gsub("&", "&amp;", readLines(path, encoding = "UTF-8", warn = FALSE), fixed = TRUE)
  page <- gsub("<", "&lt;", gsub("\"", "&quot;", page, fixed = TRUE), fixed = TRUE)
  paste0('<iframe sandbox="allow-scripts" width="100%" height="700" srcdoc="', paste(page, collapse = "&#10;"), '"></iframe>')
}
