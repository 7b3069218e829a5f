# Draws with base graphics the plots that the library lays out.

plot.ms_tabular <- function(x, kind = NULL, ..., case = NULL) {
  plots <- render(handle_of(x), "plots", is_json = TRUE, options = plain(list(case = case)))
  kinds <- vapply(plots, `[[`, "", "kind")
  if (length(plots) == 0L) refuse("there is nothing to plot until a stage has finished")
  if (!all(kind %in% kinds)) {
    refuse(
      "`kind` is ", deparse(kind), ", but must be among ", toString(dQuote(unique(kinds), FALSE))
    )
  }
  if (!is.null(kind)) plots <- plots[kinds %in% kind]
  if (length(plots) > 1L) {
    before <- graphics::par(
      mfrow = grDevices::n2mfrow(length(plots)), mar = c(3, 3, 3, 1), mgp = c(1.8, 0.5, 0)
    )
    on.exit(graphics::par(before))
  }
  for (plot in plots) draw_plot(plot)
  invisible(x)
}

field <- function(items, name) {
  unlist(lapply(items, `[[`, name))
}

draw_plot <- function(plot) {
  graphics::plot.new()
  graphics::plot.window(
    plot$x$limits, plot$y$limits,
    log = paste(c("x", "y")[c(plot$x$logarithmic, plot$y$logarithmic)], collapse = ""),
    xaxs = "i", yaxs = "i"
  )
  for (area in plot$areas) {
    graphics::rect(area$left, area$bottom, area$right, area$top, col = area$colour, border = NA)
  }
  for (line in Filter(function(line) length(line$x) > 0L, plot$lines)) {
    graphics::lines(line$x, line$y, col = line$colour, lty = line$style %% 6 + 1, lwd = 2)
    graphics::points(line$x[line$dots], line$y[line$dots], col = line$colour, pch = 16)
  }
  for (mark in plot$marks) {
    graphics::abline(v = mark$x, col = "grey40", lty = 3)
    middle <- graphics::grconvertY(0.5, "npc")
    graphics::text(mark$x, middle, mark$name, srt = 90, adj = c(0.5, -0.4), col = "grey40")
  }
  graphics::axis(1, plot$x$ticks, plot$x$tick_labels)
  graphics::axis(2, plot$y$ticks, plot$y$tick_labels)
  graphics::box()
  graphics::title(
    paste(strwrap(plot$title, 40), collapse = "\n"),
    xlab = plot$x$label, ylab = plot$y$label, cex.main = 1
  )
  draw_legend(plot)
}

emptiest_corner <- function(lines) {
  shown <- !is.na(field(lines, "x"))
  x <- graphics::grconvertX(as.double(field(lines, "x")[shown]), to = "npc")
  y <- graphics::grconvertY(as.double(field(lines, "y")[shown]), to = "npc")
  names(which.min(c(
    topleft = sum(x < 0.4 & y > 0.7), topright = sum(x > 0.6 & y > 0.7),
    bottomright = sum(x > 0.6 & y < 0.3), bottomleft = sum(x < 0.4 & y < 0.3)
  )))
}

draw_legend <- function(plot) {
  named <- function(items) {
    names <- as.character(field(items, "name"))
    items[nzchar(names) & !duplicated(names)]
  }
  lines <- named(plot$lines)
  areas <- named(plot$areas)
  entries <- c(lines, areas)
  if (length(entries) > 0L) {
    graphics::legend(
      emptiest_corner(plot$lines),
      legend = field(entries, "name"), col = field(entries, "colour"),
      lty = c(field(lines, "style") %% 6 + 1, rep(1, length(areas))),
      lwd = rep(c(2, 8), c(length(lines), length(areas))),
      bg = grDevices::adjustcolor("white", 0.8), box.lty = 0, cex = 0.8
    )
  }
}
