# Downloads a job's results into a folder, and keeps the user's other files there.

download <- function(api, route, out) {
  results <- api_call(api, "GET", paste0(route, "/results"))
  names <- vapply(results, `[[`, "", "name")
  if (!all(is_within(names))) fail("The cluster named a result outside the folder: ", names[!is_within(names)][1])
  earlier <- earlier_results(out)
  kept <- setdiff(names[file.exists(file.path(out, names))], earlier)
  if (length(kept) > 0) {
    refuse(
      "A result would replace ", file.path(out, kept[1]), ", which is not as an earlier run of ActorGeo wrote it. ",
      "Nothing was changed. Choose another folder as out, or move that file away."
    )
  }

  staging <- file.path(out, ".actorgeo-download")
  for (result in results) {
    if (result$size >= 2^24) api$say(sprintf("Downloading %s: %.0f MB", result$name, result$size / 2^20))
    escaped <- paste(curl::curl_escape(strsplit(result$name, "/", fixed = TRUE)[[1]]), collapse = "/")
    persist(api, function() fetch(api, paste0(route, "/results/", escaped), result, file.path(staging, result$name)))
  }

  # The record goes first and comes last, so that a folder with one holds one whole run.
  file.remove(file.path(out, earlier))
  for (name in names[order(names == "run.json")]) {
    dir.create(dirname(file.path(out, name)), recursive = TRUE, showWarnings = FALSE)
    if (!file.rename(file.path(staging, name), file.path(out, name))) fail(file.path(out, name), " cannot be written.")
  }
  unlink(staging, recursive = TRUE, expand = FALSE)
}

# Continues a file that is there in part. If the whole is then wrong, it tries once from the start.
fetch <- function(api, route, result, path) {
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  for (attempt in 1:2) {
    append_rest(api, route, result$size, path)
    if (hash_file(path) == result$sha256) {
      return(invisible())
    }
    file.remove(path)
  }
  fail(result$name, " arrived damaged. Run the job again.")
}

append_rest <- function(api, route, size, path) {
  connection <- file(path, "ab")
  on.exit(close(connection))
  if (file.size(path) < size) {
    api_send(api, "GET", route, from = file.size(path), receive = function(block) writeBin(block, connection), silence = 30)
  }
}

# The files that ActorGeo wrote in the folder and that are unchanged, beginning with their record.
earlier_results <- function(out) {
  record <- file.path(out, "run.json")
  hashes <- if (is_file(record)) tryCatch(read_json(record)[["sha256"]], error = function(fault) NULL)
  if (is.null(names(hashes))) {
    return(character())
  }
  present <- Filter(function(name) is_within(name) && is_file(file.path(out, name)), names(hashes))

  # GDAL adds statistics to a raster's side file whenever it opens the raster.
  c("run.json", Filter(function(name) endsWith(name, ".aux.xml") || hash_file(file.path(out, name)) == hashes[[name]], present))
}

is_within <- function(name) !grepl("^/|[\\\\:]|(^|/)\\.\\.(/|$)", name)
