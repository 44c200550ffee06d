# Runs the cases of one script for FromRTests, in a folder with a copy of the examples.
# To run a job it prints "run", the job and a folder, and reads back a line: empty, or the error.
arguments <- commandArgs(trailingOnly = TRUE)
package <- arguments[1]
if (!nzchar(system.file(package = package))) {
  message("R's ", package, " is not installed.")
  quit(status = 3)
}
invisible(compiler::enableJIT(0))
pdf(NULL)
replies <- file("stdin", "r")

# A block of this package's worked example, as the page has it.
shown <- function(language) {
  page <- readLines(arguments[3], encoding = "UTF-8")
  page <- page[-seq_len(match(paste("##", package), page))]
  page <- page[-seq_len(match(paste0("```", language), page))]
  page[seq_len(match("```", page) - 1)]
}

# Runs lines of YAML, of which a later one replaces an earlier with its key. The result reads a table, filtered by columns.
jobs <- new.env()
job <- function(..., home = ".") {
  lines <- c(...)
  lines <- lines[startsWith(lines, " ") | !duplicated(sub(":.*", "", lines), fromLast = TRUE)]
  text <- paste(lines, collapse = "\n")
  if (is.null(jobs[[text]])) {
    file <- tempfile("job", normalizePath(home), ".yaml")
    writeLines(text, file)
    cat("\nrun\t", file, "\t", file, "-results\n", sep = "")
    flush(stdout())
    reply <- readLines(replies, 1)
    if (!identical(reply, "")) stop(reply)
    jobs[[text]] <- paste0(file, "-results")
  }
  function(.file, ...) {
    path <- file.path(jobs[[text]], .file)
    if (!endsWith(.file, ".csv")) return(path)
    table <- read.csv(path, check.names = FALSE)
    wanted <- list(...)
    for (column in names(wanted)) table <- table[table[[column]] %in% wanted[[column]], ]
    table
  }
}

save_table <- function(table, name) write.csv(table, name, row.names = FALSE, na = "")

# The greatest difference, as a share of the greatest value of theirs. Gaps must be in the same places.
gap <- function(ours, theirs) {
  ours <- as.numeric(ours)
  theirs <- as.numeric(theirs)
  if (all(is.na(theirs)) || !identical(is.na(ours), is.na(theirs))) return(Inf)
  max(abs(ours - theirs), na.rm = TRUE) / max(abs(theirs), na.rm = TRUE)
}

checks <- 0
faults <- character()
check <- function(holds, ...) {
  checks <<- checks + 1
  cat("  ", ..., "\n")
  if (!isTRUE(holds)) faults <<- c(faults, paste(...))
}
label <- function(code) substr(deparse(code)[1], 1, 60)

# `unlike` is the nearest wrong answer, which the same tolerance must reject.
same <- function(ours, theirs, within = 1e-8, unlike = NULL) {
  name <- label(substitute(ours))
  check(gap(ours, theirs) <= within, name, "is off by", signif(gap(ours, theirs), 3), "and may be by", within)
  if (!is.null(unlike)) check(gap(ours, unlike) > within, "  the wrong answer is off by", signif(gap(ours, unlike), 3))
}

# Two samples have one mean, to four standard errors, and a sample of the wrong kind has not.
alike <- function(ours, theirs, unlike = NULL) {
  z <- function(other) abs(mean(ours) - mean(other)) / sqrt(var(ours) / length(ours) + var(other) / length(other))
  check(z(theirs) < 4, label(substitute(ours)), "is off by", signif(z(theirs), 3), "standard errors")
  if (!is.null(unlike)) check(z(unlike) > 4, "  the wrong answer is off by", signif(z(unlike), 3))
}

# Measured values are the figures that the row states, to their last digit.
stated <- function(values, ...) {
  figures <- c(...)
  digits <- nchar(sub("^[^.]*[.]?", "", figures))
  close <- abs(values - as.numeric(figures)) <= 0.6 * 10^-digits
  in_row <- figures %in% regmatches(current_row, gregexpr("-?[0-9]+([.][0-9]+)?", current_row))[[1]]
  check(length(values) == length(figures) && all(close, in_row), "measured", toString(signif(values, 5)), "for", toString(figures))
}

script <- readLines(arguments[2], encoding = "UTF-8")
parts <- split(script, cumsum(startsWith(script, "#|")))
suppressPackageStartupMessages(eval(parse(text = parts[[1]])))
failed <- FALSE
for (part in parts[-1]) {
  current_row <- part[1]
  checks <- 0
  faults <- character()
  set.seed(1)
  began <- proc.time()
  tryCatch(suppressWarnings(eval(parse(text = part), new.env())), error = function(e) check(FALSE, conditionMessage(e)))
  if (checks == 0) faults <- "The case compares nothing."
  spent <- proc.time() - began
  cat(sprintf("\n%s\t%.1f s in R, of %.1f s\t%s\n", if (length(faults)) "failed" else "passed", spent[1] + spent[2], spent[3], part[1]))
  if (length(faults)) message(current_row, "\n", paste0("  ", faults, "\n"))
  failed <- failed || length(faults) > 0
}
quit(status = as.integer(failed))
