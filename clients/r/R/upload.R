# Submits a job, with those pieces of its files that the cluster lacks.

piece_bytes <- 8388608

# Returns the job's status. Only the seed knows which texts are paths, so a user's file goes when it asks.
submit <- function(api, job) {
  paths <- job$written
  files <- Map(describe_file, names(paths), paths)
  repeat {
    outcome <- tryCatch(offer(api, job, files, paths), actorgeo_input_error = identity)
    if (!inherits(outcome, "error")) {
      return(outcome)
    }
    name <- wanted_file(job, conditionMessage(outcome))
    if (is.null(name) || name %in% names(paths)) stop(outcome)
    if (!is_file(name)) refuse(name, " does not exist. Paths are relative to the working directory.")
    folder <- substr(name, 1, nchar(name) - nchar(basename(name)))
    found <- setdiff(c(name, sprintf("%s%s", folder, sidecars(name))), names(paths))
    paths[found] <- found
    files <- c(files, Map(describe_file, found, found))
  }
}

# The file that the seed lacks. It is given none that the job does not name.
wanted_file <- function(job, refusal) {
  named <- unlist(job$keys, use.names = FALSE)
  if (is_text(job$keys[["reuse"]])) named <- c(named, paste0(sub("[/\\\\]+$", "", job$keys[["reuse"]]), "/fit.actorgeo"))
  Find(function(name) startsWith(without_place(job, refusal), paste(name, "was not sent with the job.")), named)
}

# The names of the files that are read with one, in any case.
sidecars <- function(path) {
  name <- sub("\\.gz$", "", tolower(basename(path)))
  stem <- tools::file_path_sans_ext(name)
  ending <- tools::file_ext(name)
  names <- paste0(name, c("-wal", "-journal"))
  if (ending == "shp") {
    names <- c(names, paste0(stem, c(".prj", ".dbf", ".cpg", ".shx")))
  } else if (ending != "gpkg") {
    world <- paste0(c(ending, sub("^(.).*(.)$", "\\1\\2", ending)), "w")
    names <- c(names, paste0(name, c(".aux.xml", ".aux", ".msk")), paste0(stem, ".", c("prj", "aux", "tab", "wld", world)))
  }
  if (endsWith(tolower(path), ".gz")) names <- c(names, paste0(names, ".gz"))
  neighbours <- list.files(dirname(path), all.files = TRUE)
  neighbours[tolower(neighbours) %in% names]
}

describe_file <- function(name, path) {
  size <- file.size(path)
  pieces <- lapply(seq_len(ceiling(size / piece_bytes)), function(number) sha256(read_piece(path, number)))
  list(path = name, sha256 = if (length(pieces) == 1) pieces[[1]] else hash_file(path), size = size, pieces = pieces)
}

read_piece <- function(path, number) {
  connection <- file(absolute(path), "rb", raw = TRUE)
  on.exit(close(connection))
  offset <- (number - 1) * piece_bytes
  seek(connection, offset)
  readBin(connection, "raw", min(piece_bytes, file.size(path) - offset))
}

hash_file <- function(path) {
  connection <- file(absolute(path), "rb", raw = TRUE)
  on.exit(close(connection))
  sha256(connection)
}

sha256 <- function(content) paste(unclass(openssl::sha256(content)), collapse = "")

offer <- function(api, job, files, paths) {
  submission <- list(name = job$name, text = job_text(job), files = unname(files))
  body <- charToRaw(enc2utf8(jsonlite::toJSON(submission, auto_unbox = TRUE, digits = NA)))
  pieces <- lapply(files, `[[`, "pieces")
  owners <- rep(names(files), lengths(pieces))
  numbers <- sequence(lengths(pieces))
  for (round in 1:5) {
    receipt <- api_call(api, "POST", "submissions", body)
    if (!is.null(receipt$job)) {
      return(receipt$job)
    }
    missing <- which(unlist(pieces) %in% receipt$missing & !duplicated(unlist(pieces)))
    for (count in seq_along(missing)) {
      if (length(missing) > 2 && (count - 1) %% max(1, length(missing) %/% 10) == 0) {
        api$say(sprintf("Uploading: %d of %d", count - 1, length(missing)))
      }
      owner <- owners[missing[count]]
      number <- numbers[missing[count]]
      route <- paste0("pieces/", pieces[[owner]][[number]])
      api_call(api, "PUT", route, read_piece(paths[[owner]], number), "application/octet-stream")
    }
  }
  fail("The cluster keeps losing the job's files. Check that all its seeds have one store.")
}
