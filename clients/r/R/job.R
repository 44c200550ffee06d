# A job as plain values, with a file in the place of each object. A key is the path of names that leads to a value.

new_job <- function(keys, folder) {
  job <- new.env()
  job$name <- paste0(file_name(keys$kind), ".json")
  job$folder <- folder
  job$written <- character()

  events <- keys[["data"]]
  if (is_mapping(events)) events <- events[["file"]]
  if (inherits(events, "ppp") && !"window" %in% names(keys)) keys$window <- events$window
  job$keys <- plain_mapping(job, keys, character())
  job
}

# The job file. It is read as YAML, which has more line breaks than JSON has.
job_text <- function(job) {
  exact <- function(number) structure(format_number(number), class = "json")
  keys <- rapply(job$keys, exact, classes = "numeric", how = "replace")
  text <- as.character(jsonlite::toJSON(keys, auto_unbox = TRUE, null = "null", json_verbatim = TRUE, pretty = TRUE))
  for (code in c(0x7f:0x9f, 0x2028, 0x2029)) {
    text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE)
  }
  enc2utf8(text)
}

# A message without its references to the job file, which the user never saw.
without_place <- function(job, text) {
  for (separator in c("/", "\\")) text <- gsub(paste0(job$folder, separator), "", text, fixed = TRUE)
  text <- gsub("relative to the job file", "relative to the working directory", text, fixed = TRUE)
  gsub(paste0("(?m)^\\Q", job$name, "\\E(, line \\d+)?[:,] "), "", text, perl = TRUE)
}

plain <- function(job, value, key) {
  if (is.null(value)) {
    NULL
  } else if (inherits(value, "actorgeo_results")) {
    state_of(value)$folder
  } else if (is.language(value)) {
    formula_text(value)
  } else if (inherits(value, c("SpatRaster", "stars", "im", "imlist"))) {
    plain_rasters(job, value, key)
  } else if (inherits(value, "owin") && identical(key, "window") && value$type == "rectangle") {
    as.list(c(value$xrange, value$yrange))
  } else if (is_table(value)) {
    described <- plain_table(job, value, key)
    if (takes_layout(key) || identical(key, "validate")) described else described$file
  } else if (is.matrix(value)) {
    lapply(seq_len(nrow(value)), function(row) as.list(unname(value[row, ])))
  } else if (is.atomic(value) || inherits(value, "POSIXlt")) {
    plain_vector(job, value, key)
  } else if (is_mapping(value)) {
    plain_mapping(job, value, key)
  } else if (is.list(value)) {
    lapply(unname(value), plain, job = job, key = key)
  } else {
    refuse(dotted(key), ": a job cannot hold a ", class(value)[1], ".")
  }
}

plain_vector <- function(job, value, key) {
  names <- names(value)
  value <- if (is.numeric(value)) as.double(value) else if (is.logical(value)) as.vector(value) else as_text(value)
  if (length(value) != 1 || !is.null(names)) {
    items <- lapply(unname(value), plain, job = job, key = key)
    names(items) <- names
    items
  } else if (is.na(value)) {
    NULL
  } else {
    value
  }
}

plain_mapping <- function(job, value, key) {
  if (!all(nzchar(names(value))) || anyDuplicated(names(value))) {
    refuse(if (length(key)) paste0(dotted(key), ": "), "each key needs a name of its own.")
  }
  keys <- structure(list(), names = character())
  for (name in names(value)) {
    if (name == "file" && is_table(value[[name]])) {
      # The user's own keys go before those that describe the object.
      described <- plain_table(job, value[[name]], key)
      keys <- c(keys, described[setdiff(names(described), names(keys))])
    } else {
      keys[name] <- list(plain(job, value[[name]], c(key, name)))
    }
  }
  keys
}

plain_table <- function(job, table, key) {
  described <- list()
  if (inherits(table, "owin") && identical(key, "window")) {
    table <- outline_table(table)
  } else if (inherits(table, "ppp")) {
    table <- as.data.frame(table)
    described <- c(list(x = "x", y = "y"), if (identical(key, "data")) list(crs = "none"))
  } else if (inherits(table, c("sf", "sfc", "SpatVector", "Spatial", "owin"))) {
    table <- as_features(table)
    if (!takes_layout(key) || !inherits(sf::st_geometry(table), "sfc_POINT")) {
      name <- reserve_file(job, key, ".gpkg")
      write_features(table, job$written[[name]])
      return(list(file = name))
    }
    described <- list(x = "x", y = "y")
    if (!is.na(sf::st_crs(table))) described$crs <- sf::st_crs(table)$wkt
    table <- point_table(table)
  }
  name <- reserve_file(job, key, ".csv")
  write_table(table, job$written[[name]], key)
  layout <- list(separator = "comma", decimal = "point", encoding = "utf-8", header = 1)
  c(list(file = name), if (takes_layout(key)) c(layout, described))
}

plain_rasters <- function(job, raster, key) {
  if (identical(key, "targets")) {
    return(list(rasters = plain_rasters(job, raster, c(key, "rasters"))))
  }
  is_map <- key[length(key)] %in% c("rasters", "covariates")
  layers <- raster_layers(raster, key)
  if (!is_map && length(layers) != 1) refuse(dotted(key), ": give one raster here, not ", length(layers), ".")
  files <- Map(function(name, layer) {
    file <- reserve_file(job, c(key, if (is_map) name), ".tif")
    write_raster(layer, job$written[[file]])
    file
  }, names(layers), layers)
  if (is_map) files else files[[1]]
}

# A one-sided formula is a trend, which a job writes without its tilde.
formula_text <- function(formula) {
  if (inherits(formula, "formula") && length(formula) == 2) formula <- formula[[2]]
  enc2utf8(paste(trimws(deparse(formula, width.cutoff = 500, backtick = TRUE, control = "digits17")), collapse = " "))
}

# A new file, named after its key so that messages about it make sense.
reserve_file <- function(job, key, ending) {
  stem <- paste0("from-r/", file_name(paste(key, collapse = "-")))
  while (tolower(paste0(stem, ending)) %in% tolower(names(job$written))) stem <- paste0(stem, "_")
  name <- paste0(stem, ending)
  dir.create(file.path(job$folder, "from-r"), showWarnings = FALSE)
  job$written[name] <- file.path(job$folder, name)
  name
}

# These keys take a table's layout and system beside its file. Elsewhere the file must carry its own system.
takes_layout <- function(key) identical(key, "data") || identical(key, "targets")

is_table <- function(value) inherits(value, c("data.frame", "sfc", "SpatVector", "Spatial", "ppp", "owin"))

is_mapping <- function(value) is.list(value) && !is_table(value) && (length(value) == 0 || !is.null(names(value)))

file_name <- function(text) substr(gsub("[^A-Za-z0-9_-]", "_", text, perl = TRUE), 1, 100)

dotted <- function(key) paste(key, collapse = ".")
