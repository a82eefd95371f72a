# The growth exponent of a mean, with corrections to scaling. This is the method of the Python
# package, and the project's tests check that the two agree.

# Each term is a power of n, whose exponent is the product of its row with (nu, D, 1).
terms_of <- rbind(leading = c(1, 0, 0), analytic = c(1, 0, -1), correction = c(1, -1, 0),
                  squared = c(1, -2, 0))
# Only this form has weight. A weak, slow correction shifts the exponent long before it shows in the
# chi-square, so no fit can tell that a term is safe to leave out.
full_form <- "A n^nu (1 + a/n^D + b/n^2D + e/n) + c"
forms <- list(
  "A n^nu (1 + a/n^D + b/n^2D + e/n) + c" =
    c("leading", "correction", "squared", "analytic", "constant"),
  "A n^nu" = "leading",
  "A n^nu + c" = c("leading", "constant"),
  "A n^nu (1 + b/n) + c" = c("leading", "analytic", "constant"),
  "A n^nu (1 + a/n^D)" = c("leading", "correction"),
  "A n^nu (1 + a/n^D) + c" = c("leading", "correction", "constant"),
  "A n^nu (1 + a/n^D + b/n^2D) + c" = c("leading", "correction", "squared", "constant"),
  "A n^nu (1 + a/n^D + b/n) + c" = c("leading", "correction", "analytic", "constant")
)
# The full form goes on, with terms in n to the minus 3D, 1 + D, 2 and 3.
further_terms <- rbind(c(1, -3, 0), c(1, -1, -1), c(1, 0, -2), c(1, 0, -3))
# The chi-square that a size must save to be left out.
penalty <- 5
# At the cut-off, each correction of the full form is taken to be 0 +- this share of the mean.
full_spread <- 0.3
# The same for the term in n^-2D, which is about the square of the leading correction.
squared_spread <- 0.05
# The same for the further terms, at the smallest size. It falls as 1/n from there to the cut-off.
further_spread <- 0.0045
# Below this exponent, the constant c is no correction, and is left out. At 0 it could not be told
# from the amplitude, and below 0 it would outgrow the power.
min_growth <- 0.1
# Such means are mostly ratios of others that grow. They inherit the constants of those, as a
# correction that falls like their inverse. This term of the full form stands for it.
inherited_term <- c(1, 0, -0.75)
# Some mean must be this many errors from 0.
min_signal <- 4
# The fit bounds its corrections by a share of the means. Values that level off may do so anywhere,
# so they are first lifted to this many times their range.
lift_factor <- 50
min_sizes <- 6
min_span <- 16
max_cutoffs <- 12

fit_result <- function(result, observable = "height", lattice = NULL, source = NULL,
                       control = TRUE, min_size = 8, delta = NULL, exponent = NULL,
                       jointly = FALSE, density = FALSE, ..., against = "size", where = NULL) {
  require_one(jointly = jointly, density = density)
  labels <- combined(where, list(lattice = lattice, source = source, ...))
  is_joint <- jointly || length(lattice) > 1
  if (is_joint && (density || !is.null(exponent))) {
    refuse("lattices share only an exponent that is free")
  }
  if (density) {
    if (!is.null(c(delta, exponent))) refuse("a density has a form of its own, with no exponent")
    return(fit_linear(result, observable, control = control, min_size = min_size,
                      against = against, where = labels))
  }
  series <- size_series_of(result, observable, against)
  points_of <- function(rows) points_to_fit(series, rows, control, min_size, min_sizes)
  if (is_joint) {
    families <- lattices_to_join(series, labels)
    fit <- fit_jointly(lapply(families, points_of), delta, factor_of(series, families[[1]]))
  } else {
    rows <- family_of(series, labels)
    points <- points_of(rows)
    fit <- fit_exponent(points$size, points$mean, points$stderr, delta, exponent = exponent,
                        factor = factor_of(series, rows))
  }
  note <- note_on(series)
  fit$note <- paste(c(fit$note[nzchar(fit$note)], note), collapse = "; ")
  fit$warning_codes <- c(fit$warning_codes, names(note))
  fit
}

# Its name is its code.
note_on <- function(series) {
  name <- series$observable
  if (!is.character(name) || !is_built_in(series$result, name)) {
    NULL
  } else if (startsWith(name, "gyration")) {
    c("squared-length" =
        paste(name, "is a squared length, so its exponent is 2 nu, twice that of a length"))
  } else if (name %in% c("holes", "perimeter")) {
    c("grows-linearly" = paste(name, "grows in proportion to the size: see fit_linear"))
  }
}

# The values of D to try, nu if it is known, and the power of n in the constant term, if any.
fixed_for <- function(points, delta, exponent, factor) {
  if (!is.null(delta) && !isTRUE(is.numeric(delta) & delta > 0 & delta < Inf)) {
    refuse("delta, the exponent of a correction, must be one number above 0")
  }
  if (!is.null(exponent) && !isTRUE(is.finite(exponent))) {
    refuse("a fixed exponent must be one number")
  }
  growth <- c(exponent, slope_of(points[-seq_len(nrow(points) %/% 2), ]))[1] - factor
  list(deltas = if (is.null(delta)) all_deltas else delta, exponent = exponent,
       constant = if (growth >= min_growth) factor)
}

terms_in <- function(form, fixed) {
  terms <- terms_of[setdiff(forms[[form]], "constant"), , drop = FALSE]
  has_constant <- "constant" %in% forms[[form]] && !is.null(fixed$constant)
  if (has_constant) terms <- rbind(terms, c(0, 0, fixed$constant))
  if (form == full_form) rbind(terms, if (!has_constant) inherited_term, further_terms) else terms
}

# How many sizes each cut-off leaves out.
cuts_for <- function(sizes) {
  count <- length(sizes)
  cuts <- which(sizes[count] >= min_span * sizes[1:(count - min_sizes + 1)]) - 1
  cuts[seq(1, length(cuts), by = ceiling(length(cuts) / max_cutoffs))]
}

# For the terms of the full form.
spreads_at <- function(cutoff, smallest) {
  named <- ifelse(forms[[full_form]] == "squared", squared_spread, full_spread)
  c(named, rep(further_spread * smallest / cutoff, nrow(further_terms)))
}

# A function that fits one form, given a cut-off and a D. Its score is `chi2` plus `penalty`.
fitter_of <- function(form, points, fixed) {
  terms <- terms_in(form, fixed)
  cuts <- cuts_for(points$size)
  is_free <- is.null(fixed$exponent)
  kept <- lapply(cuts + 1, seq, to = nrow(points))
  starts <- sapply(kept, function(rows) if (is_free) slope_of(points[rows, ]) else fixed$exponent)
  spreads <- lapply(points$size[cuts + 1], spreads_at, smallest = points$size[1])
  columns <- as.list(points) # far quicker to read than a data frame
  function(cut, delta) {
    i <- match(cut, cuts)
    own <- if (form == full_form) spreads[[i]] else Inf
    found <- fit_powers(terms, delta, columns, kept[[i]], own, starts[i], is_free)
    if (!is.null(found)) c(found, penalty = penalty * cut + found$strain)
  }
}

# A row for each form, cut-off and D whose fit settles, or NULL if none does.
fit_forms <- function(chosen, points, fixed) {
  found <- lapply(chosen, function(form) {
    deltas <- if ("correction" %in% forms[[form]]) fixed$deltas else NA_real_
    fits <- over_delta(fitter_of(form, points, fixed), cuts_for(points$size), deltas)
    if (is.null(fits)) {
      return(NULL)
    }
    name <- if (is.null(fixed$constant)) sub(" [+] c$", "", form) else form
    fits[c("form", "min_size", "prior", "weight")] <- list(name, points$size[fits$cut + 1], 0, 0)
    fits$dof <- pmax(fits$dof - (length(deltas) > 1), form == full_form)
    fits[fits$dof >= 1, ]
  })
  do.call(rbind, found)
}

fit_full_form <- function(points, fixed) {
  models <- fit_forms(full_form, points, fixed)
  if (NROW(models) == 0) refuse("no form could be fitted: these means are no power of the size")
  models
}

# A D that the user has fixed is in every form.
fit_simpler_forms <- function(points, fixed) {
  has <- function(term) sapply(forms, function(terms) term %in% terms)
  is_apt <- (length(fixed$deltas) > 1 | has("correction")) &
    (!is.null(fixed$constant) | !has("constant"))
  chosen <- setdiff(names(forms)[is_apt], full_form)
  fit_forms(chosen, points, fixed)
}

# The median, and half the range of the central 68%, of normal distributions mixed by weight.
mixture <- function(values, errors, weights) {
  ends <- range(values) + c(-10, 10) * max(errors)
  quantile <- function(share) {
    excess <- function(x) sum(weights * stats::pnorm(x, values, errors)) - share
    stats::uniroot(excess, ends, tol = 1e-6 * min(errors))$root
  }
  c(quantile(0.5), (quantile(stats::pnorm(1)) - quantile(stats::pnorm(-1))) / 2)
}

# If a fit is bad, the errors are taken to be too small by this much.
scale_for <- function(chi2, dof) if (chi2 > dof + 3 * sqrt(2 * dof)) sqrt(chi2 / dof) else 1

# The data seldom fix D. To cover the slowest correction that fits, and not only the typical one,
# each D counts in proportion to the variance that it leaves in the answer.
weigh <- function(models, error) {
  score <- models$chi2 + models$penalty
  models$prior <- stats::ave(models$step * models[[error]]^2, models$cut, FUN = proportions)
  models$weight <- proportions(exp((min(score) - score) / 2) * models$prior)
  models
}

exponent_of <- function(models) {
  found <- mixture(models$exponent, models$error, models$weight)
  statistical <- min(exp(sum(models$weight * log(models$error))), found[2])
  list(exponent = found[1], error = found[2], statistical = statistical,
       systematic = sqrt(found[2]^2 - statistical^2))
}

# A power is never 0, and never changes its sign.
usable_points <- function(sizes, means, errors, is_power) {
  points <- as_points(sizes, means, errors)
  if (is_power) {
    if (nrow(points) >= min_sizes && all(abs(points$mean) < min_signal * points$stderr)) {
      refuse("these means cannot be told from 0, so they have no exponent")
    }
    signs <- rev(sign(points$mean))
    points <- points[rev(cumprod(signs * signs[1] > 0)) > 0, ]
  }
  if (nrow(points) < min_sizes || max(points$size) < min_span * min(points$size)) {
    refuse("too little data to separate an exponent from its corrections: it takes at least ",
           min_sizes, " sizes with an error and means of one sign, over a factor of ", min_span)
  }
  points
}

# A wrong exponent can hide in the corrections, and then spoils the amplitude unseen.
at_fixed <- function(exponent, points, delta, factor) {
  free <- fit_exponent(points$size, points$mean, points$stderr, delta, FALSE, factor = factor)
  away <- abs(free$exponent - exponent) / free$error
  remark <- sprintf("these means have the exponent %.6f, which is %.0f errors from the fixed one",
                    free$exponent, away)
  list(exponent = exponent, error = 0, statistical = 0, systematic = 0,
       note = if (away > 3) remark else "")
}

# On a logarithmic scale of sizes, the last third must not change more than all before it.
require_levelling_off <- function(points) {
  last <- nrow(points)
  sizes <- points$size
  turn <- min(which(sizes >= sizes[1] * (sizes[last] / sizes[1])^(2 / 3)), last - 1)
  excess <- abs(points$mean[last] - points$mean[turn]) - diff(range(points$mean[1:turn]))
  if (excess > min_signal * sqrt(sum(points$stderr[c(turn, last)]^2))) {
    refuse("these values do not level off as the size grows, so they have no limit")
  }
}

# With the exponent 0, for values whose limit is small beside their range.
fit_lifted <- function(points, delta, compare) {
  require_levelling_off(points)
  extent <- max(diff(range(points$mean)), stats::median(points$stderr))
  lift <- lift_factor * extent - stats::median(points$mean)
  fit <- fit_points(replace(points, "mean", points$mean + lift), delta, compare, 0, 0)
  fit$amplitude <- fit$amplitude - lift
  # The exponent of lifted values would mean nothing.
  if (nzchar(fit$note)) fit$note <- "the values still drift at the largest sizes"
  fit$fits$amplitude <- fit$fits$amplitude - lift
  fit$points[c("mean", "fitted")] <- fit$points[c("mean", "fitted")] - lift
  fit
}

fit_exponent <- function(sizes, means, errors, delta = NULL, compare = TRUE, exponent = NULL,
                         factor = 0) {
  require_one(compare = compare, factor = factor)
  levels_off <- isTRUE(exponent == 0) && factor == 0
  points <- usable_points(sizes, means, errors, !levels_off)
  if (levels_off && diff(range(points$mean)) >= full_spread * abs(points$mean[nrow(points)])) {
    return(fit_lifted(points, delta, compare))
  }
  fit_points(points, delta, compare, exponent, factor)
}

fit_points <- function(points, delta, compare, exponent, factor) {
  is_free <- is.null(exponent)
  fixed <- fixed_for(points, delta, exponent, factor)
  models <- fit_full_form(points, fixed)
  best <- models[which.min(models$chi2 + models$penalty), ]
  scale <- scale_for(best$chi2, best$dof)
  scaled <- replace(points, "stderr", points$stderr * scale)
  if (scale > 1) models <- fit_full_form(scaled, fixed)
  models <- weigh(models, if (is_free) "error" else "amplitude_error")

  fit <- if (is_free) c(exponent_of(models), note = "")
  if (!is_free) fit <- at_fixed(exponent, points, delta, factor)
  for (name in c("amplitude", if (!is.null(delta)) "correction")) {
    columns <- paste0(name, c("", "_error"))
    fit[columns] <- mixture(models[[columns[1]]], models[[columns[2]]], models$weight)
  }
  by_cutoff <- stats::ave(models$weight, models$min_size, FUN = sum)
  heaviest <- order(-by_cutoff, models$chi2 + models$penalty)[1]
  points$fitted <- models$curve[[heaviest]]
  fits <- rbind(models, if (compare) fit_simpler_forms(scaled, fixed))
  fits$chi2 <- fits$chi2 * scale^2
  fit$warning_codes <- c("poor-fit", "wrong-exponent")[c(scale > 1, nzchar(fit$note))]
  hidden <- c("curve", "cut", "strain", "correction", "correction_error")
  structure(c(fit, list(scale = scale, points = points, min_size = models$min_size[heaviest],
                        fits = fits[setdiff(names(fits), hidden)])), class = "animals_fit")
}
