# One exponent for several lattices. They share nu and D, and each keeps its own amplitudes.

fit_joint <- function(result, observable = "height", lattice = NULL, source = NULL, control = TRUE,
                      min_size = 8, delta = NULL, ..., against = "size", where = NULL) {
  fit_result(result, observable, lattice, source, control, min_size, delta, jointly = TRUE,
             against = against, where = combined(where, list(...)))
}

# The weighted mean, its error, and the chi-square about it.
average <- function(values, errors) {
  mean <- stats::weighted.mean(values, errors^-2)
  list(exponent = mean, error = sum(errors^-2)^-0.5, chi2 = sum(((values - mean) / errors)^2))
}

# A row for each cut-off of a joint fit, with the number of sizes that each series leaves out. A
# series uses its first cut-off from the common one up, or else its last.
common_cutoffs <- function(sizes) {
  common <- sort(unique(unlist(lapply(sizes, function(own) own[cuts_for(own) + 1]))))
  columns <- lapply(sizes, function(own) {
    cuts <- cuts_for(own)
    below <- findInterval(common, own[cuts + 1], left.open = TRUE)
    cuts[pmin(below + 1, length(cuts))]
  })
  unique(do.call(cbind, columns))
}

# A row for each cut-off and D. Near its least, each lattice's chi-square is a parabola in nu, so
# the joint fit is their weighted mean.
joint_models <- function(separate, delta, factor) {
  fixed <- lapply(separate, function(fit) fixed_for(fit$points, delta, NULL, factor))
  points <- lapply(separate, function(fit) {
    replace(fit$points, "stderr", fit$points$stderr * fit$scale)
  })
  fitters <- Map(fitter_of, full_form, points, fixed)
  cuts <- common_cutoffs(lapply(points, `[[`, "size"))
  fit_all <- function(row, delta) {
    fits <- Map(function(fitter, cut) fitter(cut, delta), fitters, cuts[row, ])
    if (all(lengths(fits) > 0)) {
      each <- function(name) vapply(fits, `[[`, 0, name)
      c(average(each("exponent"), each("error")), penalty = sum(each("chi2"), each("penalty")))
    }
  }
  models <- over_delta(fit_all, seq_len(nrow(cuts)), fixed[[1]]$deltas)
  if (is.null(models)) refuse("no form fits all these lattices")
  models
}

# The rows of the series for each lattice.
lattices_to_join <- function(series, labels) {
  names <- labels[["lattice"]]
  if (is.null(names)) names <- series$labels[["lattice"]][series_rows(series, labels)]
  if (length(unique(names)) < 2) refuse("a joint fit takes two lattices or more")
  family <- function(name) family_of(series, replace(labels, "lattice", name))
  sapply(as.character(unique(names)), family, simplify = FALSE)
}

fit_jointly <- function(series, delta, factor) {
  fit_one <- function(points, exponent = NULL) {
    fit_exponent(points$size, points$mean, points$stderr, delta, FALSE, exponent, factor)
  }
  separate <- lapply(series, fit_one)
  fit <- exponent_of(weigh(joint_models(separate, delta, factor), "error"))
  chi2 <- average(sapply(separate, `[[`, "exponent"), sapply(separate, `[[`, "error"))$chi2
  dof <- length(series) - 1
  scale <- scale_for(chi2, dof)
  errors <- c("error", "statistical", "systematic")
  fit[errors] <- lapply(fit[errors], `*`, scale)

  # The amplitude's error includes what the exponent's does to it.
  fits <- lapply(series, function(points) {
    one <- fit_one(points, fit$exponent)
    shift <- fit_one(points, fit$exponent + fit$error)$amplitude - one$amplitude
    replace(one, "amplitude_error", sqrt(one$amplitude_error^2 + shift^2))
  })
  is_poor <- any(sapply(separate, `[[`, "scale") > 1)
  fit$warning_codes <- c("lattices-disagree", "poor-fit")[c(scale > 1, is_poor)]
  structure(c(fit, list(fits = fits, separate = separate, scale = scale, note = "",
                        chance = stats::pchisq(chi2, dof, lower.tail = FALSE))),
            class = "animals_joint_fit")
}
