# The means of one observable by size, as the fits take them.

min_samples <- 30

# Pyramids have no label for their source, which is a point.
with_source <- function(lines) {
  if (is.null(lines$source)) lines$source <- rep("point", nrow(lines))
  lines
}

controlled_means <- function(result, observable, family, control) {
  lines <- select(with_source(result$summary), family)
  points <- select(lines, list(observable = observable))
  widths <- select(lines, list(observable = "width"))
  exact <- widths$exact[match(points$size, widths$size)]
  # An observable whose own mean is known is one of the widths, and would be corrected to it.
  for (i in which(control & !is.na(exact) & is.na(points$exact))) {
    both <- read_moments(result, c(observable, "width"), c(family, size = points$size[i]))
    if (is.null(both) || both$count < min_samples || both$covariance[2, 2] <= 0) next
    slope <- both$covariance[1, 2] / both$covariance[2, 2]
    error <- sqrt(max(both$covariance[1, 1] - slope * both$covariance[1, 2], 0) / both$count)
    if (error > 0 && error <= points$stderr[i]) {
      points[i, c("mean", "stderr")] <- c(both$mean[1] - slope * (both$mean[2] - exact[i]), error)
    }
  }
  points
}

# The means of values that users have measured themselves, one in each row.
summarise <- function(rows, observable) {
  if (is.function(observable)) refuse("a function of the means needs a result")
  require_known(c("size", observable), names(rows), "the columns")
  if (!all(is.finite(rows[[observable]]), is.finite(rows$size))) {
    refuse("some sizes or values of '", observable, "' are not finite numbers")
  }
  rows[setdiff(c("lattice", "source"), names(rows))] <- "any"
  labels <- c("lattice", "source", "size")
  lines <- lapply(split(rows, rows[labels], drop = TRUE), function(same) {
    values <- same[[observable]]
    data.frame(same[1, labels], samples = length(values), mean = mean(values),
               stderr = stats::sd(values) / sqrt(length(values)))
  })
  do.call(rbind, lines)
}

# Each lattice and source that has the observable, and is not ruled out.
families <- function(result, observable, lattice, source) {
  lines <- with_source(if (is.data.frame(result)) summarise(result, observable) else result$summary)
  if (is.null(lines$size)) refuse("only results on animals have growth exponents")
  if (!is.data.frame(result) && !is.function(observable)) {
    require_known(observable, lines$observable, "the scalar observables measured")
    lines <- select(lines, list(observable = observable))
  }
  unique(select(lines, as.list(c(lattice = lattice, source = source)))[c("lattice", "source")])
}

means_by_size <- function(result, observable, family, control) {
  if (is.data.frame(result)) {
    select(summarise(result, observable), family)
  } else if (is.function(observable)) {
    labels <- family[names(family) %in% result$labels]
    derived <- do.call(derive_all, c(list(result, observable), labels))
    data.frame(derived, mean = derived$value, stderr = derived$error)
  } else {
    controlled_means(result, observable, family, control)
  }
}

# At least `needed` means fit for fitting, or else an error that says what left too few.
ladder <- function(result, observable, lattice, source, control, min_size, needed) {
  name <- if (is.function(observable)) "the value" else observable
  family <- families(result, observable, lattice, source)
  if (nrow(family) != 1) refuse("choose one lattice and source that have '", name, "'")
  points <- means_by_size(result, observable, as.list(family), control)
  is_sampled <- points$samples >= min_samples
  if (any(is_sampled) && all(points$mean == points$mean[1], points$stderr == 0, na.rm = TRUE)) {
    refuse(name, " is ", points$mean[1], " in every sample, so it has no exponent")
  }
  kept <- points[points$size >= min_size & is_sampled & points$stderr > 0, ]
  if (nrow(kept) < needed) {
    refuse("too little data: the fit takes at least ", needed, " sizes from ", min_size,
           " up, each with ", min_samples, " samples that differ, and has ", nrow(kept))
  }
  kept
}

as_points <- function(sizes, means, errors) {
  sizes <- as.double(sizes) # the product of two integer sizes overflows
  points <- data.frame(size = sizes, mean = means, stderr = errors)[order(sizes), ]
  points[is.finite(rowSums(points)) & points$size > 0 & points$stderr > 0, ]
}
