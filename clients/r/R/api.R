# Requests to a seed's HTTP API.

patience_seconds <- 600

new_api <- function(url, token, say) {
  list2env(list(url = sub("/+$", "", url), token = token, say = say, has_answered = FALSE, handle = curl::new_handle()))
}

# The answer's JSON, if it has any.
api_call <- function(api, method, route, body = NULL, type = "application/json") {
  persist(api, function() {
    response <- api_send(api, method, route, body, type)
    if (length(response$content) > 0) parse_body(response$content)
  })
}

# With a `receive` function, the bytes of a good answer go to that as they come.
api_send <- function(api, method, route, body = NULL, type = "application/json", from = 0, receive = NULL, silence = 900) {
  # One handle for all requests keeps the connection open.
  handle <- api$handle
  curl::handle_reset(handle)
  curl::handle_setopt(
    handle,
    customrequest = method, followlocation = FALSE, connecttimeout = 10, low_speed_limit = 1, low_speed_time = silence
  )
  if (grepl("^https?://(localhost|127\\.0\\.0\\.1|\\[::1\\])(:|/|$)", api$url)) curl::handle_setopt(handle, noproxy = "*")
  if (nzchar(Sys.getenv("ACTORGEO_CA"))) curl::handle_setopt(handle, cainfo = path.expand(Sys.getenv("ACTORGEO_CA")))
  if (!is.null(body)) curl::handle_setopt(handle, postfieldsize = length(body), postfields = body)
  curl::handle_setheaders(handle, .list = as.list(c(
    "Content-Type" = type,
    Authorization = if (is_text(api$token) && nzchar(api$token)) paste("Bearer", api$token),
    Range = if (from > 0) sprintf("bytes=%.0f-", from)
  )))

  address <- paste0(api$url, "/api/v1/", route)
  response <- tryCatch(
    if (is.null(receive)) curl::curl_fetch_memory(address, handle) else stream(address, handle, receive),
    error = function(fault) {
      # libcurl reports the user's interrupt as an error of its own.
      if (grepl("aborted by (an application )?callback", conditionMessage(fault), ignore.case = TRUE)) raise_interrupt()
      fail(conditionMessage(fault), class = "actorgeo_seed_away")
    }
  )
  if (response$status_code >= 300) refuse_response(api, response)
  api$has_answered <- TRUE
  response
}

stream <- function(address, handle, receive) {
  connection <- curl::curl(address, handle = handle)
  on.exit(close(connection))
  open(connection, "rbf")
  response <- curl::handle_data(handle)
  while (length(block <- readBin(connection, "raw", 2^20)) > 0) {
    if (response$status_code < 300) receive(block) else response$content <- c(response$content, block)
  }
  response
}

raise_interrupt <- function() {
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  invokeRestart("abort")
}

refuse_response <- function(api, response) {
  status <- response$status_code
  text <- if (isTRUE(startsWith(response$type, "application/problem+json"))) {
    parse_body(response$content)$detail
  } else if (status == 413) {
    "A proxy before the seed refuses a large request. Let it take 32 MB."
  } else {
    paste0(api$url, " answered ", status, ". Check that it is a seed's API.")
  }
  if (status %in% c(400, 413, 422)) refuse(text)
  fail(text, class = if (status >= 500 && status != 507) "actorgeo_seed_away")
}

parse_body <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  jsonlite::parse_json(text)
}

# Waits for a seed that has gone. One that has never answered is more likely a mistyped address.
persist <- function(api, attempt) {
  lost <- NULL
  repeat {
    outcome <- tryCatch(attempt(), actorgeo_seed_away = identity)
    if (!inherits(outcome, "actorgeo_seed_away")) {
      return(outcome)
    }
    if (!api$has_answered || (!is.null(lost) && seconds() - lost > patience_seconds)) {
      fail(api$url, " cannot be reached: ", conditionMessage(outcome))
    }
    if (is.null(lost)) {
      lost <- seconds()
      api$say("The cluster does not answer. Trying again.")
    }
    Sys.sleep(0.5)
  }
}

seconds <- function() proc.time()[["elapsed"]]
