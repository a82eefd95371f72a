# Result files as data frames. Only the summary is read at first, and no file is kept open.

read_result <- function(paths) {
  if (length(paths) == 0) refuse("name at least one result file")
  files <- lapply(normalizePath(unlist(paths), mustWork = FALSE), read_one)
  if (length(unique(lapply(files, `[[`, "labels"))) > 1) {
    refuse("these are different kinds of experiment")
  }
  gather <- function(name) do.call(rbind, lapply(files, `[[`, name))
  about <- gather("file")
  parts <- gather("parts")
  for (same in split(parts, parts$group)) check_poolable(same, about)

  lines <- gather("lines")
  labels <- files[[1]]$labels
  labels <- labels[order(match(sapply(parts[labels], typeof), c("character", "integer", "double")))]
  by_mean <- lapply(split(lines, do.call(paste, lines[c(labels, "observable")])), independent)
  pooled <- lapply(by_mean, function(same) {
    data.frame(same[1, c(labels, "observable")], samples = sum(same$samples),
               pool(same$samples, same$mean, same$stderr), exact = same$exact[1])
  })
  summary <- do.call(rbind, c(list(lines[0, c(labels, value_columns)]), pooled))
  summary <- summary[do.call(order, summary[labels]), ]
  rownames(summary) <- NULL

  warnings <- c(stored_doubts(parts, nrow(about) > 1),
                unlist(lapply(by_mean, doubts_of_means, parts), use.names = FALSE))
  for (text in warnings) warning(text, call. = FALSE)
  result <- list(summary = summary, files = about, warnings = warnings, parts = parts,
                 lines = lines, labels = labels,
                 identities = stats::setNames(lapply(files, `[[`, "identity"), about$path))
  structure(result, class = "animals_result")
}

select <- function(table, values) {
  for (name in names(values)) table <- table[table[[name]] == values[[name]], , drop = FALSE]
  table
}

# The parts of one ensemble, which must have these observables among them.
choose_parts <- function(result, labels, scalars = NULL) {
  require_known(names(labels), result$labels, "the labels that choose an ensemble")
  parts <- select(result$parts, labels)
  if (length(unique(parts$group)) != 1) {
    refuse("choose one ensemble, as in size = 1024, from: ",
           toString(unique(result$parts$group), 200))
  }
  require_known(scalars, unlist(parts$scalars), "the scalar observables measured")
  parts
}

scalars_of <- function(parts) sort(unique(unlist(parts$scalars)))

having <- function(parts, observables) {
  has_all <- function(...) all(observables %in% c(...))
  independent(parts[mapply(has_all, parts$scalars, parts$profiles), ])
}

# A table of parts for each seed, with the most samples first.
by_seed <- function(parts) {
  seeds <- paste(parts$sampler, parts$seed)
  tables <- unname(split(parts, factor(seeds, unique(seeds))))
  lapply(tables, function(same) same[order(-same$samples), ])
}

# Calls read(member, part) for each part that has this member.
read_members <- function(result, parts, name, read) {
  found <- lapply(seq_len(nrow(parts)), function(i) {
    with_part(result, parts[i, ], function(group) {
      if (group$path_valid(name)) read(group[[name]], parts[i, ])
    })
  })
  Filter(Negate(is.null), found)
}

rows_of <- function(result, part, wanted, first, count) {
  with_part(result, part, function(group) {
    wanted <- if (group$exists("samples")) intersect(wanted, names(group[["samples"]]))
    if (length(wanted) == 0) {
      return(NULL)
    }
    row <- seq(first, length.out = max(min(count, part$samples - first), 0))
    index <- row
    if (group$exists("indices")) { # a snapshot may skip samples
      runs <- read_table(group[["indices"]])
      starts <- cumsum(runs$count) - runs$count
      index <- row + (runs$first - starts)[findInterval(row, starts)]
    }
    read_column <- function(name) if (length(row) > 0) group[["samples"]][[name]][row + 1] else row
    data.frame(index = index, sapply(wanted, read_column, simplify = FALSE))
  })
}

# Each column comes from the first of one seed's parts that has it.
merged_rows <- function(result, same, wanted, first, count) {
  table <- NULL
  for (i in seq_len(nrow(same))) {
    more <- rows_of(result, same[i, ], setdiff(wanted, names(table)), first, count)
    if (!is.null(more)) table <- if (is.null(table)) more else merge(table, more, by = "index")
  }
  table[c("index", intersect(wanted, names(table)))]
}

# Of one seed's animals that have all the observables, or all that are kept. NULL if there are none.
joined_rows <- function(result, same, observables, first = 0, count = Inf) {
  wanted <- if (is.null(observables)) scalars_of(same) else observables
  if (nrow(same) > 1 && any(result$files$partial[result$files$path %in% same$path])) {
    # The rows of a snapshot do not line up with another file's, so they are cut after joining.
    table <- merged_rows(result, same, wanted, 0, Inf)
    place <- seq_len(NROW(table))
    table <- table[place > first & place <= first + count, ]
  } else {
    table <- merged_rows(result, same, wanted, first, count)
  }
  if (NROW(table) > 0 && all(observables %in% names(table))) data.frame(seed = same$seed[1], table)
}

read_rows <- function(result, ..., observables = NULL, first = 0, count = Inf) {
  tables <- lapply(by_seed(choose_parts(result, list(...), observables)), joined_rows,
                   result = result, observables = observables, first = first, count = count)
  rows <- do.call(rbind, tables)
  if (is.null(rows)) refuse("this ensemble has no such rows; 'record: samples' keeps them")
  rows
}

read_histogram <- function(result, observable, ...) {
  name <- paste0("histograms/", observable)
  parts <- having(choose_parts(result, list(...), observable), observable)
  bins <- do.call(rbind, read_members(result, parts, name, function(group, part) {
    data.frame(read_table(group), width = hdf5r::h5attr(group, "bin_width"))
  }))
  if (is.null(bins)) refuse(observable, " is no whole number, so it has no histogram")
  width <- max(bins$width)
  bins$value <- bins$value %/% width * width
  values <- sort(unique(bins$value))
  counts <- rowsum(bins$count, match(bins$value, values))
  data.frame(value = values, count = c(counts), width = width)
}

read_profile <- function(result, name, ...) {
  parts <- choose_parts(result, list(...))
  require_known(name, unlist(parts$profiles), "the profiles")
  member <- paste0("profiles/", name)
  tables <- read_members(result, having(parts, name), member, function(group, part) {
    data.frame(read_table(group), samples = part$samples)
  })
  bins <- tables[[which.max(sapply(tables, nrow))]][c("lower", "upper")]
  padded <- function(column) {
    pad <- function(table) c(table[[column]], rep(0, nrow(bins) - nrow(table)))
    do.call(rbind, lapply(tables, pad))
  }
  samples <- sapply(tables, function(table) table$samples[1])
  cbind(bins, pool(samples, padded("mean"), padded("stderr")))
}

# Of one seed's animals. Observables from different files can be related only by their rows.
moments_of <- function(same, result, observables) {
  stored <- read_members(result, having(same, observables), "covariance", function(dataset, part) {
    names <- hdf5r::h5attr(dataset, "names")
    covariance <- matrix(dataset$read(), length(names), dimnames = list(names, names))
    lines <- select(result$lines, list(group = part$group, path = part$path))
    covariance[is.na(covariance)] <- 0 # from a single sample
    list(count = part$samples, mean = lines$mean[match(observables, lines$observable)],
         scatter = (part$samples - 1) * covariance[observables, observables])
  })
  if (length(stored) > 0) {
    return(stored[[1]])
  }
  rows <- if (nrow(same) > 1) joined_rows(result, same, observables)[observables]
  if (NROW(rows) > 1) {
    list(count = nrow(rows), mean = unname(colMeans(rows)),
         scatter = (nrow(rows) - 1) * stats::cov(rows))
  }
}

# The count, means and covariance of the samples that have all these observables, or NULL.
read_moments <- function(result, observables, labels) {
  seeds <- by_seed(choose_parts(result, labels, observables))
  parts <- Filter(Negate(is.null), lapply(seeds, moments_of, result, observables))
  if (length(parts) == 0) {
    return(NULL)
  }
  total_of <- function(term) Reduce(`+`, lapply(parts, term))
  count <- total_of(function(part) part$count)
  mean <- total_of(function(part) part$count * part$mean) / count
  scatter <- total_of(function(part) part$scatter + part$count * tcrossprod(part$mean - mean))
  dimnames(scatter) <- list(observables, observables)
  list(count = count, mean = mean, covariance = scatter / (count - 1))
}

read_covariance <- function(result, ..., observables = NULL) {
  if (is.null(observables)) observables <- scalars_of(choose_parts(result, list(...)))
  moments <- read_moments(result, observables, list(...))
  if (is.null(moments)) refuse("no animals have all of: ", toString(observables))
  moments$covariance
}
