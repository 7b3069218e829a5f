# Calls of the C++ library, with its errors and warnings as conditions.

unwrap <- function(outcome) {
  if (length(outcome) == 1L) {
    return(outcome[[1L]])
  }
  classes <- c(outcome$class, "multistage_error")
  stop(errorCondition(outcome$message, key = outcome$key, class = classes))
}

refuse <- function(...) {
  unwrap(list(class = "multistage_input_error", message = paste0(...)))
}

warn <- function(handle) {
  for (message in attr(handle, "warnings")) {
    warning(warningCondition(message, class = "multistage_warning"))
  }
  handle
}

run <- function(command, input = NULL, ...) {
  unwrap(.Call(c_run, command, input, plain(list(...))))
}

render <- function(handle, form, is_json = FALSE, options = NULL) {
  unwrap(.Call(c_render, handle, form, options, is_json))
}

# The same value with no classes: a data frame becomes a list of its rows.
plain <- function(x) {
  if (is.data.frame(x)) {
    x <- lapply(seq_len(nrow(x)), function(row) {
      Filter(function(cell) !anyNA(cell), lapply(x, `[[`, row))
    })
  } else if (is.matrix(x)) {
    x <- lapply(seq_len(nrow(x)), function(row) x[row, ])
  } else if (is.factor(x) || inherits(x, c("Date", "POSIXt"))) {
    x <- as.character(x)
  }
  if (is.list(x)) {
    x <- lapply(x, plain)
    if (is.null(names(x))) x else x[!vapply(x, is.null, NA)]
  } else if (is.character(x)) {
    enc2utf8(x)
  } else {
    x
  }
}
