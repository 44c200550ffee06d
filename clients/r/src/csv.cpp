// CSV whose numbers read back exactly. R's own writers keep 15 digits, and its readers may be wrong in the last bit.
// R's errors skip destructors, so all memory here is R's.
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

namespace {

constexpr int number_bytes = 32;

char *append(char *to, const char *text) {
  size_t length = std::strlen(text);
  std::memcpy(to, text, length);
  return to + length;
}

char *append_number(char *to, double value) {
  if (std::isnan(value)) return append(to, "NA");
  if (std::isinf(value)) return append(to, value > 0 ? "Inf" : "-Inf");

  // The shortest form of 100000 is 1e+05, which is no good as a label.
  if (value == std::trunc(value) && std::fabs(value) < 1e15) {
    return std::to_chars(to, to + number_bytes, static_cast<long long>(value)).ptr;
  }
#ifdef __cpp_lib_to_chars
  return std::to_chars(to, to + number_bytes, value).ptr;
#else
  int length = std::snprintf(to, number_bytes, "%.15g", value);
  if (std::strtod(to, nullptr) != value) length = std::snprintf(to, number_bytes, "%.17g", value);
  return to + length;
#endif
}

struct Cell {
  const char *begin;
  const char *end;
  bool is_quoted;
  bool ends_row;
};

// Reads the cell at the cursor, and moves past its separator. The text ends with a line break.
Cell next_cell(const char *&cursor, const char *end) {
  if (cursor == end) Rf_error("The table ends within a row.");
  Cell cell{cursor, cursor, *cursor == '"', false};
  bool in_quotes = false;
  while (in_quotes || (*cursor != ',' && *cursor != '\n')) {
    if (cell.is_quoted && *cursor == '"') in_quotes = !in_quotes;
    if (++cursor == end) Rf_error("The table ends within a row.");
  }
  cell.end = cursor;
  cell.ends_row = *cursor++ == '\n';
  return cell;
}

bool parse_number(const Cell &cell, double &value) {
  if (cell.begin == cell.end) {
    value = NA_REAL;
    return true;
  }
#ifdef __cpp_lib_to_chars
  auto parsed = std::from_chars(cell.begin, cell.end, value);
  if (parsed.ec != std::errc::result_out_of_range) return parsed.ptr == cell.end && !std::isnan(value);
#endif
  char *stop;
  value = std::strtod(cell.begin, &stop);
  return stop == cell.end && !std::isnan(value);
}

// A cell's text, without its quotes or the apostrophe that keeps a spreadsheet from running it.
SEXP parse_text(const Cell &cell) {
  if (cell.begin == cell.end) return NA_STRING;
  const void *mark = vmaxget();
  const char *text = cell.begin;
  int length = static_cast<int>(cell.end - cell.begin);
  if (cell.is_quoted) {
    char *plain = R_alloc(length, 1);
    length = 0;
    for (const char *letter = cell.begin + 1; letter < cell.end - 1; letter += *letter == '"' ? 2 : 1) {
      plain[length++] = *letter;
    }
    text = plain;
  }
  int skipped = length > 1 && text[0] == '\'' && std::strchr("=+-@\t\r", text[1]) ? 1 : 0;
  SEXP result = Rf_mkCharLenCE(text + skipped, length - skipped, CE_UTF8);
  vmaxset(mark);
  return result;
}

bool is_among(SEXP name, SEXP names) {
  for (R_xlen_t i = 0; i < XLENGTH(names); i++) {
    if (std::strcmp(CHAR(name), CHAR(STRING_ELT(names, i))) == 0) return true;
  }
  return false;
}

// Fills the columns, and returns the number of rows. If a column of numbers proves to hold text, it is replaced, and the result is -1.
R_xlen_t fill(SEXP columns, const char *cursor, const char *end) {
  int count = LENGTH(columns);
  bool is_settled = true;
  R_xlen_t row = 0;
  for (; cursor < end; row++) {
    for (int c = 0; c < count; c++) {
      Cell cell = next_cell(cursor, end);
      if (cell.ends_row != (c == count - 1)) Rf_error("A row of the table does not match its header.");
      SEXP column = VECTOR_ELT(columns, c);
      if (TYPEOF(column) == STRSXP) {
        SET_STRING_ELT(column, row, parse_text(cell));
      } else if (!parse_number(cell, REAL(column)[row])) {
        SET_VECTOR_ELT(columns, c, Rf_allocVector(STRSXP, XLENGTH(column)));
        SET_STRING_ELT(VECTOR_ELT(columns, c), row, parse_text(cell));
        if (row > 0) is_settled = false;
      }
    }
  }
  return is_settled ? row : -1;
}

// The bytes of a table as a named list of columns. Those named in `labels` are text, whatever they hold.
SEXP parse_csv(SEXP bytes, SEXP labels) {
  const char *begin = reinterpret_cast<const char *>(RAW(bytes));
  const char *end = begin + XLENGTH(bytes);
  const char *body = begin;
  int count = 1;
  while (!next_cell(body, end).ends_row) count++;

  // Quoted text may hold line breaks, so there may be fewer rows than lines.
  R_xlen_t lines = 0;
  for (const char *at = body; (at = static_cast<const char *>(std::memchr(at, '\n', end - at))); at++) lines++;

  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  SEXP columns = PROTECT(Rf_allocVector(VECSXP, count));
  for (int c = 0; c < count; c++) {
    SET_STRING_ELT(names, c, parse_text(next_cell(begin, end)));
    SET_VECTOR_ELT(columns, c, Rf_allocVector(is_among(STRING_ELT(names, c), labels) ? STRSXP : REALSXP, lines));
  }
  R_xlen_t rows = fill(columns, body, end);
  if (rows < 0) rows = fill(columns, body, end);
  for (int c = 0; rows < lines && c < count; c++) {
    SET_VECTOR_ELT(columns, c, Rf_xlengthgets(VECTOR_ELT(columns, c), rows));
  }
  Rf_setAttrib(columns, R_NamesSymbol, names);
  UNPROTECT(2);
  return columns;
}

// The bytes of the rows. The columns have one length, and each is doubles or text that is already quoted.
SEXP format_csv(SEXP columns) {
  int count = LENGTH(columns);
  R_xlen_t rows = XLENGTH(VECTOR_ELT(columns, 0));
  size_t room = 1;
  for (int c = 0; c < count; c++) {
    SEXP column = VECTOR_ELT(columns, c);
    if (XLENGTH(column) != rows) Rf_error("The columns differ in length.");
    for (R_xlen_t row = 0; row < rows; row++) {
      room += 1 + (TYPEOF(column) == STRSXP ? LENGTH(STRING_ELT(column, row)) : number_bytes);
    }
  }

  char *begin = R_alloc(room, 1);
  char *to = begin;
  for (R_xlen_t row = 0; row < rows; row++) {
    for (int c = 0; c < count; c++) {
      SEXP column = VECTOR_ELT(columns, c);
      to = TYPEOF(column) == STRSXP ? append(to, CHAR(STRING_ELT(column, row))) : append_number(to, REAL(column)[row]);
      *to++ = c == count - 1 ? '\n' : ',';
    }
  }
  SEXP bytes = Rf_allocVector(RAWSXP, to - begin);
  if (to > begin) std::memcpy(RAW(bytes), begin, to - begin);
  return bytes;
}

const R_CallMethodDef routines[] = {
    {"parse_csv", reinterpret_cast<DL_FUNC>(&parse_csv), 2},
    {"format_csv", reinterpret_cast<DL_FUNC>(&format_csv), 1},
    {nullptr, nullptr, 0}};

}  // namespace

extern "C" void R_init_actorgeo(DllInfo *library) {
  R_registerRoutines(library, nullptr, routines, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
