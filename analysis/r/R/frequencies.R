# How often each value of a scalar occurred in one ensemble, and the moments that follow. These are
# the definitions of Python's Result.table("moments").

statistics <- c("variance", "spread", "skewness", "kurtosis")
# An error that rests on the higher moments of fewer samples than this is unknown.
least_samples <- 30

require_single_states <- function(result, parts) {
  if (contents_with(result, parts)$chain_means) {
    refuse("each sample is a mean over a chain, and not one state; see the table of states, or ",
           "run with 'moves: 1'")
  }
}

# The values are in increasing order, and a widened bin stands at its middle.
frequencies <- function(values, counts, bin_width = 1) {
  counts <- as.double(counts)
  list(values = as.double(values), counts = counts, samples = sum(counts),
       mean = stats::weighted.mean(values, counts), bin_width = bin_width)
}

# From the histogram, or else from the rows. NULL if there is neither.
frequencies_of <- function(result, observable, group) {
  parts <- parts_of(result, group, observable)
  require_single_states(result, parts)
  bins <- pooled_histogram(result, parts, observable)
  binned <- if (!is.null(bins)) {
    frequencies(bins$value + (bins$width - 1) / 2, bins$count, bins$width[1])
  }
  if (isTRUE(binned$bin_width == 1)) {
    return(binned)
  }
  rows <- pooled_rows(result, parts, observable)[[observable]]
  if (isTRUE(length(rows) < binned$samples)) {
    replace(binned, "mean", means_of(result, group)[[observable]])
  } else if (length(rows) > 0) {
    runs <- rle(sort(rows))
    frequencies(runs$values, runs$lengths)
  }
}

mean_under <- function(law, terms) sum(law$counts * terms) / law$samples

deviation_of <- function(law) {
  squares <- sum(law$counts * (law$values - law$mean)^2)
  if (length(law$values) == 1) 0 else sqrt(squares / (law$samples - 1))
}

# The spacing of the grid that the values lie on, such as 2 for even numbers. 0 if there is none.
grid_step_of <- function(law) {
  gaps <- diff(law$values)
  if (length(gaps) == 0) {
    return(0)
  }
  if (law$bin_width > 1) {
    return(law$bin_width)
  }
  if (all(gaps == round(gaps), gaps < 2^31)) {
    common_divisor <- function(a, b) if (b == 0) a else common_divisor(b, a %% b)
    return(Reduce(common_divisor, unique(gaps)))
  }
  multiples <- gaps / min(gaps)
  is_grid <- all(multiples < 2^20, abs(multiples - round(multiples)) < 1e-6)
  if (is_grid) sum(gaps) / sum(round(multiples)) else 0
}

over_mean <- function(value, mean) if (mean == 0) NaN else value / mean

# Each error is the scatter of the first-order change that one sample makes, so it does not assume a
# normal distribution. If the values are the states of some chains, one chain after another, each
# chain is one sample.
statistics_from <- function(law, chains = NULL) {
  centred <- if (diff(range(law$values)) == 0) 0 else law$values - mean_under(law, law$values)
  deviation <- sqrt(mean_under(law, centred^2))
  variance <- deviation^2 * law$samples / (law$samples - 1)
  spread <- over_mean(deviation, law$mean)
  z <- centred / deviation
  third <- mean_under(law, z^3)
  fourth <- mean_under(law, z^4)
  values <- stats::setNames(c(variance, spread, third, fourth - 3), statistics)
  changes <- cbind(variance * (z^2 - 1),
                   spread * ((z^2 - 1) / 2 - spread * z),
                   z^3 - third - 3 * z - 1.5 * third * (z^2 - 1),
                   z^4 - fourth - 4 * third * z - 2 * fourth * (z^2 - 1))
  # If all samples are equal, the variance and the spread are 0, and the others NaN.
  errors <- if (deviation > 0) sqrt(colSums(law$counts * changes^2)) / law$samples else abs(values)
  if (!is.null(chains) && deviation > 0) {
    by_chain <- colMeans(array(changes, c(law$samples / chains, chains, ncol(changes))))
    errors <- sqrt(colMeans(by_chain^2) / (chains - 1))
  }
  if (law$samples < least_samples) errors <- NaN
  cbind(samples = if (is.null(chains)) law$samples else chains, value = values, error = errors)
}

# A row for each statistic. A real observable with too few rows has only its stored sums.
statistics_of <- function(result, observable, group) {
  parts <- parts_of(result, group, observable)
  if (contents_with(result, parts)$chain_means) {
    values <- stored_states(result, parts, observable)[[observable]]
    chains <- length(values) / max(contents_of(result)$states[result$files$path %in% parts$path])
    return(statistics_from(frequencies(values, rep(1, length(values))), chains))
  }
  law <- frequencies_of(result, observable, group)
  if (isTRUE(law$samples >= least_samples)) {
    return(statistics_from(law))
  }
  sums <- read_moments(result, observable, group)
  if (isTRUE(law$samples >= sums$count)) {
    return(statistics_from(law))
  }
  variance <- sums$covariance[[1]]
  spread <- over_mean(sqrt(variance * (sums$count - 1) / sums$count), sums$mean)
  values <- stats::setNames(c(variance, spread, NaN, NaN), statistics)
  cbind(samples = sums$count, value = values, error = NaN)
}

moment_ratios <- function(result, observable, ..., where = NULL) {
  group <- choose_group(result, combined(where, list(...)))
  observable <- one_name(result, observable = observable)
  statistics_of(result, observable, group)[-1, c("value", "error")]
}
