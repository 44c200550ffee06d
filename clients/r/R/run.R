run <- function(kind, ..., cluster = NULL, url = NULL, token = Sys.getenv("ACTORGEO_TOKEN"),
                out = NULL, threads = NULL, progress = TRUE) {
  if (!is_text(kind)) refuse("kind: give the job's kind, such as \"krige\".")
  keys <- list(kind = kind, ...)
  if (is.null(url) && is_text(cluster) && grepl("^https?://", cluster, ignore.case = TRUE)) {
    url <- cluster
  } else if (!is.null(cluster)) {
    keys$cluster <- cluster
  }
  if (!is.null(url) && !is.null(threads)) warn("threads has no effect on a cluster: each node has its own.")
  say <- function(line) if (progress) message(line)

  out <- absolute(if (is.null(out)) tempfile("actorgeo-results-") else out)
  work <- absolute(tempfile("actorgeo-"))
  dir.create(work)
  on.exit(unlink(work, recursive = TRUE))
  job <- new_job(keys, work)
  tryCatch(
    if (is.null(url)) run_command(job, out, threads, say) else run_on_cluster(job, out, new_api(url, token, say)),
    actorgeo_error = function(fault) {
      fault$message <- without_place(job, conditionMessage(fault))
      stop(fault)
    }
  )

  results <- read_results(out)
  for (text in results$run$warnings) warn(without_place(job, text))
  results
}

is_text <- function(value) is.character(value) && length(value) == 1 && !is.na(value)

is_file <- function(path) utils::file_test("-f", path)

# Unlike normalizePath, this follows no link, beside whose target the sidecars might not lie.
absolute <- function(path) {
  path <- path.expand(path)
  if (grepl("^([/\\\\]|[A-Za-z]:)", path)) path else file.path(getwd(), path)
}
