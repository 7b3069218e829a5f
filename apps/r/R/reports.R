# What the commands return: the command's JSON as a list. Its attribute "state" holds the library's
# own result, which saveRDS cannot keep, and whatever is needed without that.

new_report <- function(handle, class = NULL, ...) {
  state <- list2env(list(handle = handle, text = render(handle, "text"), ...), parent = emptyenv())
  report <- render(handle, "json", is_json = TRUE)
  attr(report, "state") <- state
  class(report) <- c(class, "ms_report")
  report
}

new_results <- function(handle) {
  new_report(
    handle, c("ms_results", "ms_tabular"),
    details = render(handle, "details"), table = render(handle, "table", is_json = TRUE)
  )
}

new_plan <- function(handle, plugins) {
  new_report(
    handle, c("ms_plan", "ms_tabular"),
    json = render(handle, "json"), plugins = plugin_paths(plugins)
  )
}

new_text <- function(text) {
  structure(text, class = "ms_text")
}

plan_state <- function(plan) {
  if (!inherits(plan, "ms_plan")) {
    refuse("`plan` is no plan; get one from `ms_design()` or `ms_read_plan()`")
  }
  attr(plan, "state")
}

handle_of <- function(report) {
  state <- attr(report, "state")
  if (!is.null(state$json) && !.Call(c_is_live, state$handle)) {
    state$handle <- run("read_plan", list("text", "plan", state$json), plugins = state$plugins)
  }
  state$handle
}

format.ms_report <- function(x, ...) {
  attr(x, "state")$text
}

print.ms_report <- function(x, ...) {
  cat(format(x))
  invisible(x)
}

print.ms_text <- function(x, ...) {
  cat(x)
  invisible(x)
}

summary.ms_results <- function(object, ...) {
  new_text(attr(object, "state")$details)
}

one_row <- function(fields) {
  as.data.frame(lapply(fields, function(value) if (is.null(value)) NA else value))
}

summary.ms_plan <- function(object, ...) {
  keys <- "^(name|error|expected_observations|expected_stages)"
  rows <- lapply(object$operating_characteristics$hypotheses, function(under) {
    one_row(under[grepl(keys, names(under))])
  })
  do.call(rbind, rows)
}

summary.ms_step <- function(object, ...) {
  found <- object[["inference"]]
  fields <- c(
    unclass(object)[c("action", "next_stage", "decision", "stages", "observations")],
    unclass(object)[c("conditional_error", "conditional_power")],
    list(p_value = found[["p_value"]], estimate = found[["estimate"]]),
    list(lower = found[["interval"]][1L], upper = found[["interval"]][2L])
  )
  one_row(fields)
}

as.data.frame.ms_tabular <- function(x, ...) {
  table <- attr(x, "state")$table
  if (is.null(table)) table <- render(handle_of(x), "table", is_json = TRUE)
  columns <- Map(function(name, cells) {
    if (name %in% table$texts || is.numeric(cells) || is.logical(cells)) {
      return(cells)
    }
    # It has an infinity, which JSON holds as a text.
    vapply(cells, function(cell) as.double(c(cell, NA)[1L]), 0, USE.NAMES = FALSE)
  }, names(table$columns), table$columns)
  list2DF(columns)
}
