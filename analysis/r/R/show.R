# Printing and plotting, with base graphics.

colours <- c("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

# Axes that reach all of `x` and `y`. The user's settings take the place of the `usual` ones.
empty_plot <- function(x, y, usual, ...) {
  own <- list(...)
  frame <- list(x = range(x, finite = TRUE), y = range(y, finite = TRUE), type = "n")
  do.call(plot, c(frame, usual[setdiff(names(usual), names(own))], own), quote = TRUE)
}

add_points <- function(x, y, error, colour, symbol = 16) {
  # On a logarithmic axis, a bar that reaches 0 runs off the bottom.
  bottom <- if (graphics::par("ylog")) 10^graphics::par("usr")[3] else -Inf
  graphics::segments(x, pmax(y - error, bottom), x, y + error, col = colour)
  graphics::points(x, y, col = colour, pch = symbol)
}

print.animals_result <- function(x, ...) {
  counted <- function(count, noun) {
    paste0(format(count, big.mark = ",", scientific = FALSE), " ", noun, if (count != 1) "s")
  }
  facts <- c(counted(nrow(x$files), "file"), counted(length(unique(x$parts$group)), "ensemble"),
             counted(sum(independent(x$parts, "group")$samples), "sample"),
             if (any(x$files$partial)) "partial")
  writeLines(toString(facts))
  print(x$summary, ...)
  writeLines(sprintf("warning: %s", x$warnings))
  invisible(x)
}

plot.animals_result <- function(x, observable = x$summary$observable[1], ..., against = NULL) {
  observable <- one_name(x, observable = observable)
  require_known(observable, x$summary$observable, "the scalar observables measured")
  numeric <- names(Filter(is.numeric, x$ensembles))
  if (length(numeric) == 0) refuse("there is no numeric label to plot against")
  if (is.null(against)) against <- c(intersect("size", numeric), rev(numeric))[1]
  require_one(against = against)
  against <- as_stored(against, numeric)
  require_known(against, numeric, "the numeric labels")
  lines <- x$summary[x$summary$observable == observable, ]
  is_power <- is_built_in(x, observable) && any(lines$mean > 0)
  if (is_power) lines <- lines[lines$mean > 0, ]
  family <- factor(names_of(lines[setdiff(x$labels, against)]))
  palette <- rep_len(colours, nlevels(family))
  reach <- c(lines$mean, lines$mean - lines$stderr, lines$mean + lines$stderr)
  is_log <- c(x = all(lines[[against]] > 0), y = all(lines$mean > 0))
  empty_plot(lines[[against]], reach[which(reach > 0 | !is_log[["y"]])],
             list(log = paste(names(which(is_log)), collapse = ""), xlab = against,
                  ylab = paste("mean", observable)), ...)
  add_points(lines[[against]], lines$mean, lines$stderr, palette[family])
  graphics::legend("topleft", levels(family), col = palette, pch = 16, bty = "n")
  invisible(x)
}

in_words <- function(fit) {
  if (fit$error == 0) {
    return(sprintf("exponent %.10g (fixed)", fit$exponent))
  }
  sprintf("exponent %.*f +- %.2g (statistical %.2g, systematic %.2g)",
          max(6, 1 - floor(log10(fit$error))), fit$exponent, fit$error, fit$statistical,
          fit$systematic)
}

amplitude_of <- function(fit) sprintf("amplitude %.7g +- %.2g", fit$amplitude, fit$amplitude_error)

print.animals_fit <- function(x, ...) {
  writeLines(c(in_words(x), if (x$error == 0) amplitude_of(x),
               if (x$scale > 1) sprintf("no form fits well: errors multiplied by %.1f", x$scale),
               x$note[nzchar(x$note)]))
  invisible(x)
}

print.animals_joint_fit <- function(x, ...) {
  verdict <- if (x$scale > 1) sprintf("disagree: errors multiplied by %.1f", x$scale) else "agree"
  writeLines(c(in_words(x), paste0(names(x$fits), ": ", sapply(x$fits, amplitude_of)),
               sprintf("the lattices' own exponents %s (p = %.2g)", verdict, x$chance),
               x$note[nzchar(x$note)]))
  invisible(x)
}

print.animals_linear_fit <- function(x, ...) {
  places <- max(0, 1 - floor(log10(x$error)))
  cat(sprintf("%.*f +- %.2g for each cell (from size %.0f; chi-square %.1f for %d)\n",
              places, x$slope, x$error, x$min_size, x$chi2, x$dof))
  invisible(x)
}

# Between neighbouring sizes, at 1 / sqrt(n) of their geometric mean.
local_exponents <- function(points, means = points$mean) {
  neighbours <- function(values, combine) combine(values[-1], values[-length(values)])
  run <- diff(log(points$size))
  data.frame(place = neighbours(points$size, `*`)^-0.25, slope = diff(log(abs(means))) / run,
             error = sqrt(neighbours((points$stderr / means)^2, `+`)) / run)
}

# The local exponents of each of the `fits`, and at 0 the exponent that was `found` from them.
plot_exponents <- function(fits, found, mark, ...) {
  slopes <- lapply(fits, function(fit) local_exponents(fit$points))
  every <- stacked(slopes)
  reach <- c(every$slope - every$error, every$slope + every$error,
             found$exponent + c(-1, 1) * found$error, mark)
  usual <- list(xlab = expression(1 / sqrt(n)), ylab = "local exponent")
  empty_plot(c(0, every$place), reach, usual, ...)
  graphics::abline(h = mark, lty = 2)
  palette <- rep_len(colours[-2], length(fits))
  symbols <- rep_len(c(16, 15, 17, 18), length(fits))
  for (i in seq_along(fits)) {
    # Below its cut-off, the fit says nothing.
    fitted <- fits[[i]]$points[fits[[i]]$points$size >= fits[[i]]$min_size, ]
    graphics::lines(local_exponents(fitted, fitted$fitted)[1:2], col = palette[i])
    add_points(slopes[[i]]$place, slopes[[i]]$slope, slopes[[i]]$error, palette[i], symbols[i])
  }
  add_points(0, found$exponent, found$error, colours[2], symbol = 1)
  if (length(fits) > 1) {
    is_low <- found$exponent < mean(graphics::par("usr")[3:4])
    graphics::legend(if (is_low) "topleft" else "bottomleft", c(names(fits), "jointly"),
                     col = c(palette, colours[2]), pch = c(symbols, 1), bty = "n")
  }
  invisible(found)
}

plot.animals_fit <- function(x, mark = NULL, ...) plot_exponents(list(x), x, mark, ...)

plot.animals_joint_fit <- function(x, mark = NULL, ...) plot_exponents(x$fits, x, mark, ...)

plot.animals_linear_fit <- function(x, mark = NULL, ...) {
  place <- x$points$size^-0.5
  per_cell <- x$points[c("mean", "stderr", "fitted")] / x$points$size
  reach <- c(per_cell$mean - per_cell$stderr, per_cell$mean + per_cell$stderr,
             x$slope + c(-1, 1) * x$error, mark)
  empty_plot(c(0, place), reach, list(xlab = expression(1 / sqrt(n)), ylab = "mean per cell"), ...)
  graphics::abline(h = mark, lty = 2)
  graphics::lines(c(place, 0), c(per_cell$fitted, x$slope), col = colours[1])
  add_points(place, per_cell$mean, per_cell$stderr, colours[1])
  add_points(0, x$slope, x$error, colours[2], symbol = 1)
  invisible(x)
}
