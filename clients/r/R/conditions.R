# The package's errors and warnings, which have classes so that they can be caught.

fail <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "actorgeo_error")))
}

refuse <- function(...) fail(..., class = "actorgeo_input_error")

warn <- function(text) warning(warningCondition(text, class = "actorgeo_warning"))

require_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    fail("Install the package ", package, " to ", purpose, ".")
  }
}
