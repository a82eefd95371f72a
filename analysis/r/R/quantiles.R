# Quantiles with errors. They are those of Python's Result.quantiles.
#
# Each value of a grid stands for the cell around it, so the cumulative distribution is known at the
# cells' edges. Within a cell it is the polynomial through the nearest edges, none of which lies
# beyond the outermost values.

interpolated_edges <- 8
# With fewer samples than this expected beyond a quantile, it is unknown.
least_beyond <- 10

result_quantiles <- function(result, observable, probabilities, ..., scale = NULL, where = NULL) {
  groups <- groups_with(result, combined(where, list(...)))
  observable <- one_name(result, observable = observable)
  require_known(observable, result$means$observable, "the scalar observables measured")
  require_scale(scale, result)
  is_valid <- is.numeric(probabilities) && isTRUE(all(probabilities > 0, probabilities < 1))
  if (!is_valid || length(probabilities) == 0) {
    refuse("give probabilities above 0 and below 1, and not ", deparse1(probabilities))
  }
  groups <- intersect(groups, result$means$group[result$means$observable == observable])
  if (length(groups) == 0) refuse("no ensemble has these labels and ", observable)
  stacked(over_ensembles(result, groups, function(one) {
    group <- rownames(one$ensembles)
    labels <- as.list(one$ensembles)
    law <- frequencies_of(one, observable, group)
    if (is.null(law)) refuse(group, " has no such rows; 'record: samples' keeps them")
    found <- quantiles_of(law, probabilities, scale_of(scale, law$mean, deviation_of(law), labels))
    with_labels(labels, data.frame(probability = probabilities, samples = law$samples, found))
  }))
}

# Element k + 1 is what the k least values add to the mean of a function.
running_mean <- function(law, term) c(0, cumsum(law$counts * term)) / law$samples

# Gives a function that finds where the cumulative distribution reaches a probability. A sample
# counts as below that by a weighted sum of whether it is below some edges, and `ranks` says how
# many of the law's values are below each.
crossing_of <- function(law, fewer_edges = 0) {
  shares <- running_mean(law, 1)
  step <- grid_step_of(law)
  cells <- round((law$values - law$values[1]) / step)
  all_edges <- cells[length(cells)] + 2
  edges <- if (step > 0) max(min(interpolated_edges, all_edges) - fewer_edges, 2) else 2
  # Positions count from the middle of the edges, which keeps their powers small.
  nodes <- seq_len(edges) - (edges + 1) / 2
  to_coefficients <- solve(outer(nodes, seq_len(edges) - 1, `^`))
  weights_at <- function(position) c(position^(seq_len(edges) - 1) %*% to_coefficients)

  function(probability, nudge = 0) {
    place <- findInterval(probability + nudge / law$samples, shares, left.open = TRUE)
    if (step == 0) {
      fraction <- (probability - shares[place]) / (shares[place + 1] - shares[place])
      weights <- c(1 - fraction, fraction)
      return(list(value = law$values[place], ranks = c(place - 1, place), weights = weights))
    }
    first <- min(max(cells[place] + 1 - edges %/% 2, 0), all_edges - edges)
    ranks <- findInterval(first + seq_len(edges) - 1, cells, left.open = TRUE)
    excess <- shares[ranks + 1] - probability
    middle <- nodes[1] + cells[place] - first + 0.5
    offset <- 0
    for (move in 2^-(2:41)) { # bisection
      offset <- offset - move * sign(sum(weights_at(middle + offset) * excess))
    }
    list(value = law$values[place] + step * offset, ranks = ranks,
         weights = weights_at(middle + offset))
  }
}

# Where the distribution is flat at the probability, the middle of that stretch.
inverse <- function(crossing, probability) {
  (crossing(probability, -1e-4)$value + crossing(probability, 1e-4)$value) / 2
}

# A row for each probability, with the value and the error of the scaled quantile.
quantiles_of <- function(law, probabilities, scale) {
  crossings <- lapply(0:2, crossing_of, law = law)
  variance_at <- variance_of_quantile(law, crossings[[1]], scale)
  ends <- range(law$values)
  half_step <- grid_step_of(law) / 2
  t(vapply(probabilities, function(probability) {
    beyond <- law$samples * min(probability, 1 - probability)
    if (round(beyond, 6) < least_beyond || scale$unit == 0) {
      return(c(value = NaN, error = NaN))
    }
    if (scale$unit < 0) probability <- 1 - probability
    versions <- vapply(crossings, inverse, 0, probability)
    value <- min(max(versions[1], ends[1]), ends[2])
    # Within a widened bin, or the cell at either end, the density may be anything.
    is_unresolved <- law$bin_width > 1 || min(abs(value - ends)) < half_step
    ripple <- if (is_unresolved) half_step else max(abs(versions - versions[1]))
    error <- sqrt(variance_at(probability, value) / law$samples + ripple^2)
    c(value = scaled(value, scale), error = error / abs(scale$unit))
  }, c(value = 0, error = 0)))
}

# Gives a function for the variance of the first-order change that one sample makes to a scaled
# quantile, times the unit. A sample below the quantile lowers it, and each also moves the scale.
variance_of_quantile <- function(law, crossing, scale) {
  deviation <- deviation_of(law)
  z <- (law$values - law$mean) / if (deviation > 0) deviation else 1
  terms <- cbind(z, z^2 - mean_under(law, z^2))
  covariance_of_terms <- crossprod(terms, law$counts * terms) / law$samples
  running_terms <- apply(terms, 2, running_mean, law = law)
  all_shares <- running_mean(law, 1)

  function(probability, value) {
    # A window that holds samples^(2/3) of them balances its noise against its bias.
    window <- 1.5 * (law$samples * probability * (1 - probability))^(2 / 3) / law$samples
    rise <- inverse(crossing, probability + window) - inverse(crossing, probability - window)
    below <- crossing(probability)
    by_edge <- -rise / (2 * window) * below$weights
    by_term <- sensitivities(value, scale, deviation)
    shares <- all_shares[below$ranks + 1]
    own <- by_edge %*% (outer(shares, shares, pmin) - outer(shares, shares)) %*% by_edge
    shared <- by_edge %*% running_terms[below$ranks + 1, ] %*% by_term
    max(own + by_term %*% covariance_of_terms %*% by_term + 2 * shared, 0)
  }
}
