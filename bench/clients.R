# The R half of bench/clients, which runs it in a folder with the job's tables and keys.
read <- function(path) actorgeo:::read_table(path)
cluster <- if (length(commandArgs(TRUE)) > 0) commandArgs(TRUE)
arguments <- c(
  list("krige", data = read("data.csv"), targets = read("targets.csv"), cluster = cluster, out = "r", progress = FALSE),
  jsonlite::read_json("keys.json")
)
call <- system.time(fit <- do.call(actorgeo::run, arguments))
reading <- system.time(fit$predictions)
own <- function(times) times[["user.self"]] + times[["sys.self"]]
cat(call[["elapsed"]], own(call), own(reading))
