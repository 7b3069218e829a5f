# One function for each command of the program.

are_named <- function(arguments) {
  sum(nzchar(names(arguments))) == length(arguments)
}

input_values <- function(study, keys) {
  if (!are_named(keys)) refuse("an argument has no name; name it")
  study[names(keys)] <- keys
  if (length(study) == 0L) {
    refuse("no study is given; give a path, a list, or arguments such as `model`")
  }
  list("values", "study", plain(study))
}

input_study <- function(study, keys) {
  if (is.null(study) || is.list(study)) {
    return(input_values(as.list(study), keys))
  }
  if (length(keys) > 0L) {
    refuse(
      "`", names(keys)[1L], "` is given beside a study file, but keys can be added only to a ",
      "list; put it in the file, or correct its name"
    )
  }
  if (!is.character(study)) refuse("`study` must be a path, a list, or YAML text")
  if (length(study) > 1L || any(grepl("\n", study, fixed = TRUE))) {
    return(list("text", "study", enc2utf8(paste(study, collapse = "\n"))))
  }
  input_file(study, "study")
}

run_study <- function(command, study, keys, plugins, ...) {
  warn(run(command, input_study(study, keys), plugins = plugin_paths(plugins), ...))
}

ms_study <- function(study = NULL, ..., plugins = NULL, threads = NULL) {
  new_results(run_study("study", study, list(...), plugins, threads = threads))
}

ms_simulate <- function(study = NULL, ..., replications = NULL, seed = NULL, plugins = NULL,
                        threads = NULL) {
  new_results(run_study(
    "simulate", study, list(...), plugins,
    replications = replications, seed = seed, threads = threads
  ))
}

ms_explain <- function(study = NULL, ..., error = NULL, observations = NULL, stages = NULL,
                       plugins = NULL) {
  new_report(run_study(
    "explain", study, list(...), plugins,
    error = error, observations = observations, stages = stages
  ))
}

ms_design <- function(study = NULL, policy = NULL, ..., case = NULL, rows = NULL, plugins = NULL,
                      threads = NULL) {
  new_plan(run_study(
    "design", study, list(...), plugins,
    policy = policy, case = case, rows = rows, threads = threads
  ), plugins)
}

ms_read_plan <- function(path, plugins = NULL) {
  handle <- run("read_plan", input_file(path, "path"), plugins = plugin_paths(plugins))
  new_plan(warn(handle), plugins)
}

ms_write_plan <- function(plan, path) {
  write_whole(plan_state(plan)$json, path)
}

ms_write_html <- function(x, path) {
  if (!inherits(x, "ms_tabular")) refuse("`x` must be results, a plan or a step")
  write_whole(render(handle_of(x), "html"), path)
}

ms_families <- function(plugins = NULL) {
  new_report(warn(run("families", plugins = plugin_paths(plugins))))
}

ms_check <- function(family, plugins = NULL) {
  new_report(warn(run("check", family = family, plugins = plugin_paths(plugins))))
}

ms_starter <- function(family, two_arms = FALSE, plugins = NULL) {
  handle <- run("starter", family = family, two_arms = two_arms, plugins = plugin_paths(plugins))
  new_text(render(warn(handle), "text"))
}
