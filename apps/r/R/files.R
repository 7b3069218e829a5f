# Paths that are read, and files that are written whole or not at all.

is_text <- function(x) {
  is.character(x) && length(x) == 1L && !is.na(x)
}

checked_path <- function(path, argument) {
  if (!is_text(path) || !nzchar(path)) {
    refuse("`", argument, "` must be one path")
  }
  path.expand(path)
}

input_file <- function(path, argument) {
  path <- checked_path(path, argument)
  if (!file.exists(path)) {
    refuse("`", argument, "` is '", path, "', but there is no such file; check its name")
  }
  list("file", enc2native(path), "")
}

plugin_paths <- function(plugins) {
  if (!is.null(plugins)) normalizePath(as.character(plugins), mustWork = FALSE)
}

write_whole <- function(text, path) {
  target <- normalizePath(checked_path(path, "path"), mustWork = FALSE)
  folder <- dirname(target)
  cannot <- function(why) refuse("cannot write '", path, "': ", why)
  if (dir.exists(target)) cannot("name a file, not a folder")
  if (!dir.exists(folder)) cannot("its folder does not exist; create that first")
  if (any(file.access(c(folder, target[file.exists(target)]), 2L) != 0L)) {
    cannot("it or its folder is read-only; choose another")
  }
  bytes <- charToRaw(text)
  if (startsWith(target, "/dev/") && !startsWith(target, "/dev/shm/")) {
    cannot("name a file, not a device")
  }
  draft <- tempfile(".multistage-", folder)
  on.exit(unlink(draft))
  writeBin(bytes, draft)
  if (file.exists(target)) Sys.chmod(draft, file.mode(target), use_umask = FALSE)
  if (file.size(draft) != length(bytes) || !file.rename(draft, target)) {
    cannot("the disk may be full")
  }
  invisible(path)
}
