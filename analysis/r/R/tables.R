# Long tables over many ensembles, with a column for each label. They are those of Python's
# Result.table.

table_kinds <- c("summary", "rows", "histograms", "profiles", "correlations", "moments", "chains",
                 "states")

result_table <- function(result, kind, ..., observables = NULL, where = NULL) {
  require_one(kind = kind)
  require_known(kind, table_kinds, "the tables")
  groups <- groups_with(result, combined(where, list(...)))
  if (length(groups) == 0) refuse("no ensemble has these labels")
  observables <- stored_names(result, observables)
  if (kind == "summary") {
    return(summary_table(result, groups, observables))
  }
  result <- with_files_kept(result)
  on.exit(close_kept(result))
  alone <- each_alone(result, groups)
  stored <- lapply(alone, names_for, kind)
  require_known(observables, unlist(stored), paste("the observables that have", kind))
  wanted <- unique(if (is.null(observables)) unlist(stored) else observables)
  tables <- Map(function(one, held) {
    own <- intersect(wanted, held)
    if (length(own) == 0) {
      NULL
    } else if (kind == "rows") {
      rows_by_seed(one, if (!is.null(observables)) own)
    } else if (kind == "states") {
      states_table(one, own, wanted)
    } else {
      table_of_one(one, kind, own)
    }
  }, alone, stored)
  table <- if (kind == "rows" && length(wanted) > 0) {
    table_of_rows(result, do.call(c, tables), result$labels, wanted)
  } else {
    stacked(tables)
  }
  if (NROW(table) == 0) refuse("there are no ", kind, " for these ensembles")
  table
}

summary_table <- function(result, groups, observables) {
  require_known(observables, result$means$observable, "the scalar observables measured")
  is_wanted <- is.null(observables) | result$means$observable %in% observables
  list2DF(result$summary[result$means$group %in% groups & is_wanted, ])
}

names_for <- function(one, kind) {
  if (kind %in% c("histograms", "profiles")) {
    sort(unique(unlist(read_members(one, one$parts, kind, function(group, part) names(group)))))
  } else {
    unique(unlist(one$parts$scalars))
  }
}

table_of_one <- function(one, kind, own) {
  table <- if (kind == "correlations") {
    correlations_of(one, own)
  } else if (kind == "chains") {
    chains_table(one, own)
  } else {
    stacked(lapply(own, function(name) data.frame(observable = name, lines_of(one, kind, name))))
  }
  if (!is.null(table)) with_labels(as.list(one$ensembles), table)
}

lines_of <- function(one, kind, name) {
  if (kind == "profiles") {
    return(read_profile(one, name))
  }
  if (kind == "moments") {
    found <- statistics_of(one, name, rownames(one$ensembles))
    return(data.frame(statistic = statistics, found, row.names = NULL))
  }
  bins <- read_histogram(one, name)
  cbind(bins, probabilities(bins$count))
}

# Each bin's share of independent samples, with its binomial error.
probabilities <- function(counts) {
  total <- sum(as.double(counts))
  share <- counts / total
  data.frame(probability = share, stderr = sqrt(share * (1 - share) / total))
}

# A row for each pair that was measured on the same samples.
correlations_of <- function(one, names) {
  if (length(names) < 2) {
    return(NULL)
  }
  is_uniform <- all(vapply(one$parts$scalars, function(held) all(names %in% held), TRUE))
  sets <- if (is_uniform) list(names) else pairs_of(names)
  stacked(lapply(sets, function(together) {
    moments <- read_moments(one, together, one$parts$group[1])
    if (is.null(moments)) {
      return(NULL)
    }
    rows <- pooled_rows(one, one$parts, together)
    stacked(lapply(pairs_of(together), function(two) {
      covariance <- moments$covariance[two, two]
      correlation <- covariance[1, 2] / prod(sqrt(diag(covariance)))
      data.frame(first = two[1], second = two[2], samples = moments$count,
                 correlation = max(-1, min(1, correlation)),
                 stderr = error_of_correlation(rows[two], moments$count))
    }))
  }))
}

pairs_of <- function(names) utils::combn(names, 2, simplify = FALSE)

# A few rows among many samples would miss the rare ones that decide a correlation's error.
rows_for_any_samples <- 10000

# From the scatter of the first-order change which one row makes. The textbook's 1 - r^2 holds only
# for normal distributions.
error_of_correlation <- function(rows, samples) {
  count <- NROW(rows)
  if (count < max(least_samples, min(samples / 4, rows_for_any_samples))) {
    return(NaN)
  }
  scores <- scale(rows) * sqrt(count / (count - 1))
  product <- scores[, 1] * scores[, 2]
  sqrt(sum((product - mean(product) * rowSums(scores^2) / 2)^2) / (count - 2) / samples)
}
