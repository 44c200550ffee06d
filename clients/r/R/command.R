# Runs a job with the actorgeo command.

run_command <- function(job, out, threads, say) {
  command <- unname(Sys.which("actorgeo"))
  if (!nzchar(command)) fail("The actorgeo command is not on the PATH. Install it, or give a cluster's URL as cluster.")
  job$keys <- anchor_paths(job$keys, list(), job, command)
  path <- file.path(job$folder, job$name)
  writeBin(charToRaw(job_text(job)), path)

  arguments <- c("run", path, "--out", out, if (!is.null(threads)) paste0("--threads=", threads))
  process <- processx::process$new(command, arguments, stderr = "|", encoding = "UTF-8")
  on.exit(stop_process(process))
  failure <- character()
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (line in process$read_error_lines()) {
      if (length(failure) > 0 || startsWith(line, "error: ")) {
        failure <- c(failure, line)
      } else if (!startsWith(line, "warning: ")) {
        say(line)
      }
    }
  }
  process$wait()

  status <- process$get_exit_status()
  if (status != 0) {
    if (length(failure) == 0) failure <- paste0("The actorgeo command ended with status ", status, ".")
    text <- sub("^error: ", "", paste(failure, collapse = "\n"))
    if (status == 2) refuse(text) else fail(text)
  }
}

stop_process <- function(process) {
  if (process$is_alive()) {
    process$signal(tools::SIGTERM)
    process$wait(5000)
    process$kill()
  }
}

# Makes the user's paths absolute, since the command would look for them beside the job file.
anchor_paths <- function(node, key, job, command) {
  if (is.list(node)) {
    steps <- if (is.null(names(node))) seq_along(node) else names(node)
    node[] <- Map(function(child, step) anchor_paths(child, c(key, step), job, command), node, steps)
    return(node)
  }
  if (identical(key, list("window")) && is_text(node) && grepl("^[[:alpha:]]+$", node)) {
    # A word such as "hull" is no path, even if a file has that name.
    return(node)
  }
  is_relative <- is_text(node) && nchar(node) < 1000 && !node %in% names(job$written) && absolute(node) != node
  if (is_relative && (identical(key, list("reuse")) || (is_file(node) && takes_file(command, job$keys$kind, key)))) {
    absolute(node)
  } else {
    node
  }
}

# In the schema a path is a string and nothing else: other text may be a number too, or has a list of choices.
takes_file <- function(command, kind, key) {
  schema <- job_schema(command)
  forms <- function(nodes) {
    do.call(c, lapply(Filter(is.list, nodes), function(node) {
      referred <- if (!is.null(node[["$ref"]])) schema$definitions[basename(node[["$ref"]])]
      c(list(node), forms(c(referred, node[["anyOf"]], node[["allOf"]])))
    }))
  }

  rules <- Filter(function(rule) identical(rule[["if"]]$properties$kind$const, kind), schema$allOf)
  nodes <- lapply(rules, `[[`, "then")
  for (step in key) {
    nodes <- lapply(forms(nodes), function(form) {
      if (is.numeric(step)) {
        form[["items"]]
      } else if (step %in% names(form[["properties"]])) {
        form[["properties"]][[step]]
      } else {
        form[["additionalProperties"]]
      }
    })
  }
  is_path <- function(form) identical(form[["type"]], "string") && !any(c("enum", "const", "anyOf") %in% names(form))
  any(vapply(forms(nodes), is_path, logical(1)))
}

schemas <- new.env()

job_schema <- function(command) {
  if (is.null(schemas[[command]])) {
    done <- processx::run(command, "schema", error_on_status = FALSE, encoding = "UTF-8")
    if (done$status != 0) fail("The actorgeo command does not run: ", done$stderr)
    schemas[[command]] <- jsonlite::parse_json(done$stdout)
  }
  schemas[[command]]
}
