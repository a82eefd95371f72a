# The means of one observable by size, as the fits take them.

min_samples <- 30

controlled_means <- function(result, observable, family, control) {
  lines <- select(result$summary, family)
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

# At least `needed` means fit for fitting, or else an error that says what left too few.
ladder <- function(result, observable, lattice, source, control, min_size, needed) {
  if (is.null(result$summary$source)) refuse("only results on animals have growth exponents")
  require_known(observable, result$summary$observable, "the scalar observables measured")
  wanted <- as.list(c(observable = observable, lattice = lattice, source = source))
  family <- unique(select(result$summary, wanted)[c("lattice", "source")])
  if (nrow(family) != 1) refuse("choose one lattice and source that have '", observable, "'")
  points <- controlled_means(result, observable, as.list(family), control)
  is_sampled <- points$samples >= min_samples
  if (any(is_sampled) && all(points$mean == points$mean[1], points$stderr == 0, na.rm = TRUE)) {
    refuse(observable, " is ", points$mean[1], " in every sample, so it has no exponent")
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
