# Tables to and from CSV, with every digit.

# The columns of users' labels, which are text even if they look like numbers.
label_columns <- c("id", "name", "station", "zone", "level", "class", "variant", "response", "variable")

read_table <- function(path) {
  list2DF(.Call(C_parse_csv, readBin(path, "raw", file.size(path)), label_columns))
}

write_table <- function(table, path, key) {
  if (ncol(table) == 0) refuse(dotted(key), ": the table has no columns.")
  columns <- Map(function(column, name) {
    if (NCOL(column) != 1 || (is.list(column) && !inherits(column, "POSIXlt"))) {
      refuse(dotted(key), ": the column '", name, "' is a list or a matrix. Leave it out.")
    }
    if (is.numeric(column) && !inherits(column, "integer64")) as.double(column) else quoted(column)
  }, table, names(table))

  connection <- file(path, "wb")
  on.exit(close(connection))
  writeBin(.Call(C_format_csv, as.list(quoted(names(table)))), connection)
  writeBin(.Call(C_format_csv, columns), connection)
}

quoted <- function(values) {
  levels <- unique(values)
  text <- paste0("\"", gsub("\"", "\"\"", as_text(levels), fixed = TRUE), "\"")
  text[is.na(levels)] <- "NA"
  text[match(values, levels)]
}

as_text <- function(values) enc2utf8(if (inherits(values, "POSIXt")) format(values) else as.character(values))

format_number <- function(number) trimws(rawToChar(.Call(C_format_csv, list(as.double(number)))))
