# The means of one observable by size, as the fits take them. A family is the ensembles that differ
# only in their size, and its size series is their means.

min_samples <- 30

# The `labels` and the plain `means` of each ensemble that has the observable.
size_series_of <- function(result, observable, against) {
  require_one(observable = observable, against = against)
  if (is.data.frame(result)) {
    return(c(observable = observable, against = against, summarise(result, observable, against)))
  }
  if (!inherits(result, "animals_result")) refuse("a fit takes a result or a data frame")
  numeric <- names(Filter(is.numeric, result$ensembles))
  against <- as_stored(against, numeric)
  if (!against %in% numeric) {
    refuse("there is no label '", against, "' to play the size in a fit; name one with ",
           "against =, from: ", toString(numeric))
  }
  means <- result$means
  if (is.function(observable)) {
    means <- means[!duplicated(means$group), ]
  } else {
    observable <- stored_names(result, observable)
    require_known(observable, means$observable, "the scalar observables measured")
    means <- means[means$observable == observable, ]
  }
  labels <- result$ensembles[means$group, , drop = FALSE]
  # Pyramids have no label for their source, which is a point.
  if (kind_of(result) == "pyramids") labels[["source"]] <- "point"
  list(observable = observable, against = against, labels = labels, means = means, result = result)
}

# The rows of the series that have these labels.
series_rows <- function(series, labels) {
  if (series$against %in% names(labels)) {
    refuse("the fit is against ", series$against, ", and takes all from min_size up")
  }
  places_of(series$labels, labels)
}

# The same, if they are of one family.
family_of <- function(series, labels) {
  rows <- series_rows(series, labels)
  every <- series$labels[setdiff(names(series$labels), series$against)]
  chosen <- unique(if (length(rows) > 0) every[rows, , drop = FALSE] else every)
  if (length(rows) == 0 || nrow(chosen) > 1) {
    free <- names(Filter(function(column) length(unique(column)) > 1, chosen))
    refuse("choose one ", paste(if (length(free) > 0) free else names(labels), collapse = " and "),
           ", by name or in the list 'where', from: ",
           toString(paste(names_of(chosen), collapse = "; "), 300),
           if (is.null(series$result)) ". To pool a column's values, drop it from the table")
  }
  rows
}

# What is left after a regression on the width, taken at the width's exact mean. NULL if there is
# no such control variate.
controlled_moments <- function(result, observables, group) {
  known <- result$means[result$means$group == group & !is.na(result$means$exact), ]
  # An observable whose own mean is known is one of the widths, and would be corrected to it.
  if (!"width" %in% known$observable || any(observables %in% known$observable)) {
    return(NULL)
  }
  all <- read_moments(result, c(observables, "width"), group)
  width <- length(observables) + 1
  if (is.null(all) || all$count < min_samples || all$covariance[width, width] <= 0) {
    return(NULL)
  }
  slopes <- all$covariance[-width, width] / all$covariance[width, width]
  rest <- all$covariance[-width, -width, drop = FALSE] - slopes %o% all$covariance[-width, width]
  diag(rest) <- pmax(diag(rest), 0)
  gap <- all$mean[width] - known$exact[known$observable == "width"]
  list(count = all$count, mean = unname(all$mean[-width] - slopes * gap), covariance = rest)
}

# The samples, value and error of the one ensemble, or NULL if it has no control variate.
controlled <- function(one, observable) {
  group <- rownames(one$ensembles)
  if (is.function(observable)) {
    return(derived(one, observable, group, controlled_moments))
  }
  moments <- controlled_moments(one, observable, group)
  if (!is.null(moments)) {
    list(samples = moments$count, value = moments$mean,
         error = sqrt(moments$covariance[1] / moments$count))
  }
}

# The same, with the control variate if that is wanted and helps.
best_estimate <- function(one, observable, control) {
  plain <- if (is.function(observable)) {
    derived_plainly(one, observable, rownames(one$ensembles))
  } else {
    line <- rows_at(one$means, one$means$observable == observable)
    list(samples = line$samples, value = line$mean, error = line$stderr)
  }
  better <- if (control) controlled(one, observable)
  list2DF(if (isTRUE(better$error > 0 & better$error <= plain$error)) better else plain)
}

means_by_size <- function(series, rows, control) {
  points <- data.frame(size = series$labels[[series$against]][rows], series$means[rows, ])
  if (!is.null(series$result)) {
    found <- over_ensembles(series$result, points$group, best_estimate, series$observable, control)
    points[c("samples", "mean", "stderr")] <- stacked(found)
  }
  points
}

# The k of a formula that is n^k times a function of the means alone, or else 0.
factor_of <- function(series, rows) {
  if (!is.function(series$observable)) {
    return(0)
  }
  group <- series$means$group[max(rows)]
  sizes <- Filter(function(size) size > 0, series$labels[[series$against]][rows])
  at <- function(size) {
    labels <- replace(labels_of(series$result, group), series$against, size)
    evaluate(series$observable, means_of(series$result, group), labels)$value
  }
  # These means may make no sense at another size.
  values <- tryCatch(suppressWarnings(sapply(sizes, at)), error = function(failure) NA * sizes)
  powers <- diff(log(abs(values))) / diff(log(sizes))
  if (isTRUE(diff(range(powers)) < 1e-9)) powers[1] else 0
}

# At least `needed` means fit for fitting, or else an error that says what left too few.
points_to_fit <- function(series, rows, control, min_size, needed) {
  require_one(control = control, min_size = min_size)
  if (!is.numeric(min_size)) refuse("'min_size' must be a number")
  name <- if (is.function(series$observable)) "the value" else series$observable
  points <- means_by_size(series, rows, control)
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
  if (length(means) != length(sizes) || !length(errors) %in% c(1, length(sizes))) {
    refuse("give a mean and an error for each size")
  }
  sizes <- as.double(sizes) # the product of two integer sizes overflows
  points <- data.frame(size = sizes, mean = means, stderr = errors)[order(sizes), ]
  points[is.finite(rowSums(points)) & points$size > 0 & points$stderr > 0, ]
}
