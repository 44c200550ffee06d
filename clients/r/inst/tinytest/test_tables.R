source("setup.R", local = TRUE)
folder <- new_folder()
path <- file.path(folder, "new.csv")
writeLines('{"files": ["new.csv", "run.json"]}', file.path(folder, "run.json"))

results <- actorgeo::read_results(folder)
writeLines(c("value,id,name,'=a", "-1E-05,007,NA,1", ",8,\"'+c, \"\"d\"\"\ne\",'d", "-Infinity,9,,'-b"), path)
expected <- data.frame(
  value = c(-1e-5, NA, -Inf), id = c("007", "8", "9"), name = c("NA", "+c, \"d\"\ne", NA), "=a" = c("1", "'d", "-b"),
  check.names = FALSE
)
expect_identical(results$new, expected, info = "A table is read when asked for, and labels stay text")
expect_null(results$absent)

numbers <- data.frame(a = c(rnorm(1e4) * 10^runif(1e4, -300, 300), 5e-324, .Machine$double.xmax, 1e5))
actorgeo:::write_table(numbers, path, "data")
expect_identical(actorgeo::read_results(folder)$new$a, numbers$a, info = "Every bit comes back")
expect_identical(unlist(lapply(readLines(path)[-1], jsonlite::parse_json)), numbers$a, info = "Another parser agrees")

for (damaged in c("", "a,b", "a,b\n1\n", "a,b\n1,2,3\n", "a,b\n1,\"2\n", "a,b\n1,2\n3,")) {
  writeBin(charToRaw(damaged), path)
  expect_error(actorgeo::read_results(folder)$new, "table", info = damaged)
}

expect_error(remote("explore", data = data.frame(a = I(list(1, 2)))), "'a' is a list", class = "actorgeo_input_error")
expect_error(remote("explore", stations), "needs a name", class = "actorgeo_input_error")
