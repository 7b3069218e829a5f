# Carrying a plan out, with vectors and data frames as the columns that the library reads.

ms_next <- function(plan, data = NULL, ..., results = NULL) {
  plan_state(plan)
  options <- list(...)
  if (!are_named(options)) {
    refuse("an argument after `data` has no name; name it, as in `value = \"response\"`")
  }
  if (is.list(options[["where"]]) && any(lengths(options[["where"]]) == 0L)) {
    refuse("`where` has a column with no value; give a value or more for each")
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

column_options <- c(
  "value", "stage", "size", "sum", "mean", "sd", "failures", "counts", "event", "arm", "pool"
)

# The data as columns, and the options changed to name those.
as_table <- function(data, options) {
  if (is.matrix(data) && !inherits(data, "Surv")) data <- as.data.frame(data)
  labels <- if (is.data.frame(data)) attr(data, "row.names") else if (is.atomic(data)) names(data)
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
  table <- with_lifetimes(with_named_columns(as.list(data), options))
  # A label such as "Total" shows that its row is no observation.
  if (is.character(labels) && !all(grepl("^[0-9.]*$", labels))) {
    table$columns <- c(list("row name" = labels), table$columns)
  }
  table$columns <- lapply(single_columns(table$columns), as_cells)
  names(table$columns) <- enc2utf8(names(table$columns))
  table
}

with_named_columns <- function(columns, options) {
  for (name in intersect(column_options, names(options))) {
    given <- options[[name]]
    if (name %in% c("stage", "arm", "event") && length(given) > 1L) {
      options[[name]] <- make.unique(c(names(columns), name))[length(columns) + 1L]
      columns[[options[[name]]]] <- given
    } else if (is.numeric(given)) {
      if (!all(given %in% seq_along(columns))) {
        refuse("`", name, "` is ", toString(given), ", but the columns are 1 to ", length(columns))
      }
      options[[name]] <- as.list(names(columns)[given])
      if (length(given) == 1L) options[[name]] <- options[[name]][[1L]]
    }
  }
  if (length(columns) == 1L && !any(column_options %in% names(options))) {
    options$value <- names(columns)
  }
  list(columns = columns, options = options)
}

# A column of class Surv holds both the observations and the events.
with_lifetimes <- function(table) {
  for (name in names(Filter(function(x) inherits(x, "Surv"), table$columns))) {
    if (!all(table$options[["value"]] == name)) next
    if (attr(table$columns[[name]], "type") != "right") {
      refuse("the column '", name, "' is not of right-censored times; give Surv(time, event)")
    }
    table$options[c("value", "event")] <- paste0(name, c(".time", ".status"))
  }
  table
}

# A matrix among the columns becomes several, named as data.frame names them.
single_columns <- function(columns) {
  do.call(c, lapply(seq_along(columns), function(index) {
    x <- columns[[index]]
    if (length(dim(x)) < 2L) {
      return(columns[index])
    }
    parts <- as.list(as.data.frame(unclass(x)))
    names(parts) <- paste0(names(columns)[index], if (length(parts) > 1L) paste0(".", names(parts)))
    parts
  }))
}

as_cells <- function(x) {
  if (inherits(x, "difftime")) {
    # With its unit it is refused as an observation, since the plan's unit is not known.
    ifelse(is.na(x), NA_character_, paste(unclass(x), units(x)))
  } else if (is.numeric(x) || is.logical(x)) {
    as.double(x)
  } else {
    enc2utf8(as.character(x))
  }
}
