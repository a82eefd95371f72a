# The growth exponent of a mean, with corrections to scaling. This is the method of the Python
# package, and the project's tests check that the two agree.

# Each term is a power of n, whose exponent is the product of its row with (nu, D, 1).
terms_of <- rbind(leading = c(1, 0, 0), constant = c(0, 0, 0), analytic = c(1, 0, -1),
                  correction = c(1, -1, 0), squared = c(1, -2, 0))
forms <- list(
  "A n^nu" = "leading",
  "A n^nu + c" = c("leading", "constant"),
  "A n^nu (1 + b/n) + c" = c("leading", "analytic", "constant"),
  "A n^nu (1 + a/n^D)" = c("leading", "correction"),
  "A n^nu (1 + a/n^D) + c" = c("leading", "correction", "constant"),
  "A n^nu (1 + a/n^D + b/n^2D) + c" = c("leading", "correction", "squared", "constant"),
  "A n^nu (1 + a/n^D + b/n) + c" = c("leading", "correction", "analytic", "constant")
)
all_deltas <- seq(0.325, 1.475, length.out = 24)
penalty <- 3
min_sizes <- 6
min_span <- 16
min_samples <- 30
max_cutoffs <- 12
max_steps <- 25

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

fit_result <- function(result, observable = "height", lattice = NULL, source = NULL,
                       control = TRUE, min_size = 8, delta = NULL) {
  if (is.null(result$summary$source)) refuse("only results on animals have growth exponents")
  wanted <- as.list(c(observable = observable, lattice = lattice, source = source))
  family <- unique(select(result$summary, wanted)[c("lattice", "source")])
  if (nrow(family) != 1) refuse("choose one lattice and source that have '", observable, "'")
  points <- controlled_means(result, observable, as.list(family), control)
  points <- points[points$size >= min_size & points$samples >= min_samples, ]
  fit_exponent(points$size, points$mean, points$stderr, delta)
}

pseudo_inverse <- function(design) {
  norms <- sqrt(colSums(design^2))
  ridge <- diag(1e-12, ncol(design)) # two terms may coincide
  factors <- qr(rbind(sweep(design, 2, norms, "/"), ridge), tol = 0)
  backsolve(qr.R(factors), t(qr.Q(factors)[seq_len(nrow(design)), ])) / norms
}

# Weighted least squares on the points that are `kept`. NULL if it does not settle.
fit_form <- function(terms, delta, points, kept) {
  log_n <- log(points$size)
  target <- (points$mean / points$stderr)[kept]
  line <- stats::lm.wfit(cbind(1, log_n[kept]), log(points$mean[kept]), target^2)
  nu <- line$coefficients[[2]]
  growing <- points$mean
  for (step in seq_len(max_steps)) {
    powers <- exp(outer(log_n, c(terms %*% c(nu, if (is.na(delta)) 0 else delta, 1))))
    design <- (cbind(growing * log_n, powers) / points$stderr)[kept, ]
    if (!all(is.finite(design^2))) break
    inverse <- pseudo_inverse(design)
    solution <- c(inverse %*% target)
    errors <- sqrt(rowSums(inverse^2))
    parts <- sweep(powers, 2, solution[-1], "*")
    growing <- c(parts %*% terms[, 1])
    nu <- nu + max(min(solution[1], 0.1), -0.1)
    if (step > 1 && abs(solution[1]) < 1e-4 * errors[1]) {
      # Where the first term does not lead, nu is not the exponent of the growth.
      if (abs(parts[nrow(parts), 1] / points$mean[nrow(parts)] - 1) >= 0.5) break
      return(list(delta = delta, exponent = nu, error = errors[1], amplitude = solution[2],
                  amplitude_error = errors[2], chi2 = sum((target - design %*% solution)^2),
                  curve = rowSums(parts)))
    }
  }
  NULL
}

fit_all <- function(points, deltas) {
  count <- nrow(points)
  cuts <- which(points$size[count] >= min_span * points$size) - 1
  cuts <- cuts[seq(1, length(cuts), by = ceiling(length(cuts) / max_cutoffs))]
  choices <- expand.grid(cut = cuts, form = names(forms), stringsAsFactors = FALSE)
  found <- Map(function(form, cut) {
    terms <- terms_of[forms[[form]], , drop = FALSE]
    own <- if ("correction" %in% forms[[form]]) deltas else NA_real_
    linear <- nrow(terms) + 1
    about <- list(form = form, min_size = points$size[cut + 1], prior = 1 / length(own),
                  dof = count - cut - linear - (length(own) > 1),
                  penalty = penalty * (linear + cut))
    if (about$dof < 1) own <- NULL
    fits <- lapply(own, fit_form, terms = terms, points = points, kept = (cut + 1):count)
    lapply(Filter(Negate(is.null), fits), c, about)
  }, choices$form, choices$cut)
  unname(do.call(c, found))
}

# The median, and half the range of the central 68%, of normal distributions mixed by weight.
mixture <- function(values, errors, weights) {
  ends <- range(values) + c(-10, 10) * max(errors)
  quantile <- function(share) {
    excess <- function(x) sum(weights * stats::pnorm(x, values, errors)) - share
    stats::uniroot(excess, ends, tol = 1e-12)$root
  }
  c(quantile(0.5), (quantile(stats::pnorm(1)) - quantile(stats::pnorm(-1))) / 2)
}

fit_exponent <- function(sizes, means, errors, delta = NULL) {
  sizes <- as.double(sizes) # the product of two integer sizes overflows
  points <- data.frame(size = sizes, mean = means, stderr = errors)[order(sizes), ]
  points <- points[which(points$mean > 0 & points$stderr > 0), ]
  if (nrow(points) < min_sizes || max(points$size) < min_span * min(points$size)) {
    refuse("too little data to separate an exponent from its corrections: it takes at least ",
           min_sizes, " sizes, over a factor of ", min_span)
  }
  found <- fit_all(points, if (is.null(delta)) all_deltas else delta)
  if (length(found) == 0) refuse("no form could be fitted: these means are no power of the size")
  columns <- setdiff(names(found[[1]]), "curve")
  models <- data.frame(sapply(columns, function(name) sapply(found, `[[`, name), simplify = FALSE))

  # If even the best fit is bad, the errors are taken to be too small by that much.
  best <- models[which.min(models$chi2 + models$penalty), ]
  scale <- if (best$chi2 > best$dof + 3 * sqrt(2 * best$dof)) sqrt(best$chi2 / best$dof) else 1
  score <- models$chi2 / scale^2 + models$penalty
  models$weight <- proportions(exp((min(score) - score) / 2) * models$prior)
  models[c("error", "amplitude_error")] <- models[c("error", "amplitude_error")] * scale

  exponent <- mixture(models$exponent, models$error, models$weight)
  amplitude <- mixture(models$amplitude, models$amplitude_error, models$weight)
  statistical <- min(exp(sum(models$weight * log(models$error))), exponent[2])
  points$fitted <- found[[which.max(models$weight)]]$curve
  fit <- list(exponent = exponent[1], error = exponent[2], statistical = statistical,
              systematic = sqrt(exponent[2]^2 - statistical^2), amplitude = amplitude[1],
              amplitude_error = amplitude[2], scale = scale, points = points, fits = models)
  structure(fit, class = "animals_fit")
}
