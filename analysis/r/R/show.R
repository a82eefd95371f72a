# Printing and plotting, with base graphics.

colours <- c("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

add_points <- function(x, y, error, colour, symbol = 16) {
  graphics::segments(x, y - error, x, y + error, col = colour)
  graphics::points(x, y, col = colour, pch = symbol)
}

print.animals_result <- function(x, ...) {
  cat(nrow(x$files), "file(s),", length(unique(x$parts$group)), "ensembles,",
      format(sum(x$parts$samples), big.mark = ",", scientific = FALSE), "samples\n")
  print(x$summary, ...)
  invisible(x)
}

plot.animals_result <- function(x, observable = x$summary$observable[1], ...) {
  lines <- select(x$summary, list(observable = observable))
  lines <- lines[lines$mean > 0, ]
  if (nrow(lines) == 0) refuse("there is no positive mean of '", observable, "' to plot")
  labels <- setdiff(names(lines), value_columns)
  scanned <- labels[length(labels)]
  family <- factor(do.call(paste, c(lines[setdiff(labels, scanned)], sep = ", ")))
  palette <- rep_len(colours, nlevels(family))
  plot(lines[[scanned]], lines$mean, type = "n", log = "xy", xlab = scanned,
       ylab = paste("mean", observable), ...)
  add_points(lines[[scanned]], lines$mean, lines$stderr, palette[family])
  graphics::legend("topleft", levels(family), col = palette, pch = 16, bty = "n")
  invisible(x)
}

print.animals_fit <- function(x, ...) {
  cat(sprintf("exponent %.6f +- %.2g (statistical %.2g, systematic %.2g)\n",
              x$exponent, x$error, x$statistical, x$systematic))
  if (x$scale > 1) cat(sprintf("no form fits well: errors multiplied by %.1f\n", x$scale))
  invisible(x)
}

plot.animals_fit <- function(x, mark = NULL, ...) {
  points <- x$points
  run <- diff(log(points$size))
  neighbours <- function(values, combine) combine(values[-1], values[-length(values)])
  place <- neighbours(points$size, `*`)^-0.25
  slope <- diff(log(points$mean)) / run
  error <- sqrt(neighbours((points$stderr / points$mean)^2, `+`)) / run
  plot(c(0, place), c(x$exponent, slope), type = "n", ylim = range(x$exponent, slope, mark),
       xlab = expression(1 / sqrt(n)), ylab = "local exponent", ...)
  graphics::abline(h = mark, lty = 2)
  graphics::lines(c(place, 0), c(diff(log(points$fitted)) / run, x$exponent), col = colours[1])
  add_points(place, slope, error, colours[1])
  add_points(0, x$exponent, x$error, colours[2], symbol = 1)
  invisible(x)
}
