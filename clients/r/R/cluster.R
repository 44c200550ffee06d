# Runs a job on a cluster, with nothing but its HTTP API.

run_on_cluster <- function(job, out, api) {
  status <- submit(api, job)
  route <- paste0("jobs/", status$id)
  status <- withCallingHandlers(
    follow(api, route, status),
    # The cluster keeps the finished units, so the same call resumes.
    interrupt = function(condition) {
      try(api_send(new_api(api$url, api$token, api$say), "POST", paste0(route, "/cancel"), silence = 5), silent = TRUE)
    }
  )
  if (status$state != "done") {
    fail("Job ", status$id, if (is.null(status$error)) " was cancelled." else paste(" failed.", status$error))
  }
  download(api, route, out)
  api$say(paste("Done.", status$headline))
}

follow <- function(api, route, status) {
  api$say(paste0("Running ", status$name, " as job ", status$id, "."))
  started <- seconds()
  shown <- NULL
  while (status$state %in% c("queued", "running")) {
    waiting <- status$outlook$waiting
    stage <- status$progress
    news <- if (!is.null(waiting)) waiting else paste(stage$title, (10 * stage$done) %/% max(1, stage$total))
    if (length(news) > 0 && !identical(news, shown)) {
      shown <- news
      api$say(if (!is.null(waiting)) waiting else sprintf("%s: %d of %d", stage$title, stage$done, stage$total))
    }

    # Asking less often as time passes adds at most a fiftieth to a long job.
    Sys.sleep(min(2, 0.05 + (seconds() - started) / 50))
    status <- persist(api, function() parse_body(api_send(api, "GET", route, silence = 30)$content))
  }
  status
}
