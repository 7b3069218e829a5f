# Carrying a plan out, with vectors and data frames as the columns that the library reads.

ms_next <- function(plan, data = NULL, ..., results = NULL) {
  plan_state(plan)
  options <- list(...)
  if (!are_named(options)) {
    refuse("an argument after `data` has no name; name it, as in `value = \"response\"`")
  }
  input <- NULL
  if (is_text(data)) {
    input <- input_file(data, "data")
  } else if (!is.null(data)) {
    table <- as_table(data, options)
    input <- list("table", "data", table$columns)
    options <- table$options
  }
  options$results <- results
  handle <- unwrap(.Call(c_next_step, handle_of(plan), input, plain(options)))
  new_report(warn(handle), c("ms_step", "ms_tabular"))
}

# Changes the options that hold a column's values to name that column.
as_table <- function(data, options) {
  if (is.matrix(data)) data <- as.data.frame(unclass(data))
  if (is.atomic(data)) {
    if (!is_text(options[["value"]])) options$value <- "value"
    data <- structure(list(data), names = options[["value"]])
  }
  if (!is.list(data) || is.null(names(data))) {
    refuse(
      "`data` must be a vector, a data frame or a path. For each stage's c(size, sum), give ",
      "`results`; for the stages of a vector, give `stage`"
    )
  }
  columns <- as.list(data)
  for (name in intersect(c("stage", "arm", "event"), names(options))) {
    if (length(options[[name]]) > 1L) {
      heading <- make.unique(c(names(columns), name))[length(columns) + 1L]
      columns[[heading]] <- options[[name]]
      options[[name]] <- heading
    }
  }
  names(columns) <- enc2utf8(names(columns))
  list(columns = lapply(columns, as_cells), options = options)
}

as_cells <- function(x) {
  if (is.numeric(x) || is.logical(x) || inherits(x, "difftime")) {
    as.double(x)
  } else {
    enc2utf8(as.character(x))
  }
}
