# Jobs need the command on the PATH, and a cluster in ACTORGEO_TEST_CLUSTER with its ACTORGEO_TOKEN.
url <- Sys.getenv("ACTORGEO_TEST_CLUSTER")
remote <- function(...) actorgeo::run(..., url = url, progress = FALSE)

set.seed(1)
places <- function(n) data.frame(x = 5e5 + runif(n, 0, 2e4), y = 386e4 + runif(n, 0, 1e4), altitude = runif(n, 0, 900))
stations <- places(40)
stations$io <- exp(stations$altitude / 1000 + rnorm(40, sd = 0.1))
grid <- places(25)

# With its model given, a job has nothing to fit.
krige <- function(..., validate = "none", runner = remote) {
  model <- list(list(family = "nugget", sill = 0.01), list(family = "exponential", sill = 0.1 / 3, range = 5000))
  runner("krige", ..., responses = log(io) ~ altitude, model = model, validate = validate)
}

new_folder <- function() {
  folder <- tempfile()
  dir.create(folder)
  folder
}

write_exactly <- function(table, path) {
  utils::write.csv(list2DF(lapply(table, sprintf, fmt = "%.17g")), path, row.names = FALSE, quote = FALSE)
}
