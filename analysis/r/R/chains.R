# The states that Markov chains have stored, and their autocorrelation times.

root_attribute <- function(result, part, name) {
  with_file_of(result, part, function(file) attribute_of(file, name))
}

# What the file of the first of these parts holds.
contents_with <- function(result, parts) {
  rows_at(contents_of(result), match(parts$path[1], result$files$path))
}

# Pooled files count by their chains. What is unknown for one of them is unknown.
chains_table <- function(one, observables) {
  stored <- stacked(read_members(one, one$parts, "chains", function(group, part) {
    data.frame(read_table(group), path = part$path)
  }))
  if (is.null(stored)) refuse("autocorrelation times need chains with the key 'sweeps'")
  sweeps <- root_attribute(one, rows_at(one$parts, 1), "sweeps")
  lines <- merge(one$lines, stored, by = c("path", "observable"))
  stacked(lapply(intersect(observables, lines$observable), function(name) {
    own <- independent(lines[lines$observable == name, ])
    shares <- own$samples / sum(own$samples)
    tau <- sum(shares * own$tau)
    data.frame(observable = name,
               variance = sum(shares * (own$variance + (own$mean - sum(shares * own$mean))^2)),
               tau = tau, tau_error = sqrt(sum((shares * own$tau_error)^2)),
               effective_samples = sum(own$samples) * sweeps / (2 * tau))
  }))
}

# With the labels. Any of `columns` that is not among the observables is NA.
states_table <- function(one, observables, columns) {
  contents <- contents_with(one, one$parts)
  if (!contents$chain_means && !nzchar(contents$weight)) {
    refuse("each sample is a single state, so see the table of rows; chains with 'sweeps' ",
           "store more")
  }
  states <- stored_states(one, one$parts, observables)
  added <- list(seed = states$.seed, index = states$.index, sweep = states$.sweep)
  if (length(unique(one$files$seed)) == 1) added$seed <- NULL
  names(added) <- vapply(names(added), unused, "", c(one$labels, columns))
  states[setdiff(columns, observables)] <- NA
  labelled(list2DF(c(added, states[columns])), as.list(one$ensembles))
}

# Of one ensemble, one chain after another: .seed, .index, .sweep, and the observables.
stored_states <- function(result, parts, observables) {
  states <- stacked(lapply(by_seed(parts), states_of_seed, result, observables))
  if (NROW(states) > 0) {
    return(states)
  }
  has_sweeps <- !is.null(root_attribute(result, rows_at(parts, 1), "sweeps"))
  if (!has_sweeps && !nzchar(contents_with(result, parts)$weight)) {
    refuse("each sample is a mean over a chain, whose states were not kept; run with 'sweeps' in ",
           "the place of 'moves', or with 'moves: 1'")
  }
  refuse("the states of ", toString(observables), " were not kept; run with 'record: samples'")
}

# Each observable comes from the first of one seed's parts that has it. NULL if one is in none.
states_of_seed <- function(same, result, observables) {
  table <- NULL
  for (i in seq_len(nrow(same))) {
    more <- states_in(result, rows_at(same, i), setdiff(observables, names(table)))
    if (is.null(more)) next
    sweeps <- sweeps_of_states(result, rows_at(same, i))
    table <- if (is.null(table)) more else side_by_side(table, more)
  }
  if (NROW(table) > 0 && all(observables %in% names(table))) {
    list2DF(c(list(.seed = rep(same$seed[1], nrow(table)),
                   .index = table$.index %/% length(sweeps),
                   .sweep = rep_len(sweeps, nrow(table))), table[observables]))
  }
}

# Here .index counts the states of all chains. Where a sample is one state, they are the rows.
states_in <- function(result, part, wanted) {
  rows <- rows_of(result, part, wanted, 0, Inf)
  contents <- contents_with(result, part)
  if (!contents$chain_means) {
    return(rows)
  }
  count <- contents$states
  if (is.null(rows) || count == 0) {
    return(NULL)
  }
  column_of <- function(name) {
    column <- unlist(read_members(result, part, paste0("states/", name), function(dataset, part) {
      values_of(dataset)
    }))
    if (length(column) != part$samples * count) {
      refuse(part$path, " is not a readable result: it lacks some states of ", name)
    }
    column
  }
  numbers <- rep(as.double(rows$.index) * count, each = count) + seq_len(count) - 1
  list2DF(c(list(.index = numbers), sapply(names(rows)[-1], column_of, simplify = FALSE)))
}

# How many sweeps after the burn-in each state of a chain was measured.
sweeps_of_states <- function(result, part) {
  count <- max(contents_with(result, part)$states, 1)
  stride <- root_attribute(result, part, "state_stride")
  if (!is.null(stride)) {
    return(seq_len(count) * stride)
  }
  config <- result$files$config[match(part$path, result$files$path)]
  moves <- as.double(setting_in(config, "moves", 1))
  ((seq_len(count) - 1) * moves) %/% count / labels_of(result, part$group)$size
}
