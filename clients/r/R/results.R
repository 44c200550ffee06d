# A folder of results, read as they are asked for.

# Of several files with one stem, the stem alone means the first in this order.
readers <- function() {
  list(csv = read_table, tif = read_raster, nc = read_raster, geojson = read_features, gpkg = read_features, json = read_json)
}

read_json <- function(path) jsonlite::read_json(path, simplifyVector = TRUE)

read_results <- function(folder) {
  if (!is_file(file.path(folder, "run.json"))) refuse(folder, " holds no results: it has no run.json.")
  state <- new.env()
  state$folder <- absolute(folder)
  state$record <- read_json(file.path(folder, "run.json"))
  state$read <- list()

  files <- setdiff(state$record$files, "run.json")
  files <- files[order(match(tools::file_ext(files), names(readers())), na.last = NA)]
  names(files) <- tools::file_path_sans_ext(files)
  state$stems <- files[!duplicated(names(files))]
  structure(list(state), class = "actorgeo_results")
}

state_of <- function(results) .subset2(results, 1)

`[[.actorgeo_results` <- function(x, i, ...) {
  state <- state_of(x)
  if (identical(i, "folder")) {
    return(state$folder)
  }
  name <- if (is.numeric(i) || i %in% names(state$stems)) state$stems[[i]] else i
  if (name %in% c("run", "run.json")) {
    return(state$record)
  }
  if (!name %in% state$record$files) {
    return(NULL)
  }
  if (is.null(state$read[[name]])) {
    if (!identical(read_json(file.path(state$folder, "run.json"))$sha256, state$record$sha256)) {
      fail("A later job has replaced the results in ", state$folder, ".")
    }
    reader <- readers()[[tools::file_ext(name)]]
    path <- file.path(state$folder, name)
    state$read[[name]] <- if (is.null(reader)) path else reader(path)
  }
  state$read[[name]]
}

`$.actorgeo_results` <- function(x, name) x[[name]]

names.actorgeo_results <- function(x) names(state_of(x)$stems)

length.actorgeo_results <- function(x) length(names(x))

as.list.actorgeo_results <- function(x, ...) sapply(names(x), function(name) x[[name]], simplify = FALSE)

.DollarNames.actorgeo_results <- function(x, pattern = "") grep(pattern, c(names(x), "run", "folder"), value = TRUE)

print.actorgeo_results <- function(x, ...) {
  record <- x$run
  writeLines(strwrap(exdent = 2, c(
    paste(c(paste("ActorGeo", record$job$kind), record$job$title), collapse = ": "),
    record$headline,
    sprintf("Warning: %s", unlist(record$warnings)),
    paste("Results:", paste(names(x), collapse = ", "))
  )))
  writeLines(paste("Folder:", x$folder))
  invisible(x)
}

as_draws.actorgeo_results <- function(x, ...) {
  if (is.null(x$draws)) fail("These results have no draws.")
  posterior::as_draws_df(x$draws)
}
