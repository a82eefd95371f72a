# Result files as data frames. Only the summary is read at first, and no file is kept open.

format_version <- 1
value_columns <- c("observable", "samples", "mean", "stderr", "exact")

refuse <- function(...) stop(..., call. = FALSE)

with_file <- function(path, read) {
  if (!file.exists(path)) refuse(path, " does not exist, or is not finished")
  if (!hdf5r::is_hdf5(path)) refuse(path, " was not written by run_experiment")
  file <- hdf5r::H5File$new(path, "r")
  on.exit(file$close_all())
  read(file)
}

read_table <- function(group) {
  read_column <- function(name) if (group[[name]]$dims > 0) group[[name]]$read() else logical()
  as.data.frame(sapply(names(group), read_column, simplify = FALSE))
}

ensembles_in <- function(group, path = "") {
  if (group$attr_exists("samples")) {
    return(data.frame(hdf5r::h5attributes(group), group = path))
  }
  inside <- setdiff(names(group), c("summary", "provenance"))
  found <- lapply(inside, function(name) ensembles_in(group[[name]], paste0(path, "/", name)))
  do.call(rbind, found)
}

read_one <- function(path) {
  with_file(path, function(file) {
    about <- hdf5r::h5attributes(file)
    if (is.null(about$format_version)) refuse(path, " was not written by run_experiment")
    if (about$format_version > format_version) {
      refuse(path, " is in format ", about$format_version, ", which is newer than this package's")
    }
    if (about$complete != 1) refuse(path, " is only part of a job; use 'animals merge'")
    lines <- read_table(file[["summary"]])
    list(
      file = data.frame(path = path, about[c("seed", "sampler", "config", "version", "commit")]),
      lines = cbind(lines, path = rep(path, nrow(lines))),
      parts = data.frame(ensembles_in(file), path = path, about[c("seed", "sampler")])
    )
  })
}

# The mean and its error over parts, which are the rows of `means` and `errors`.
pool <- function(samples, means, errors) {
  means <- as.matrix(means)
  errors <- as.matrix(errors)
  total <- sum(samples)
  mean <- colSums(samples * means) / total
  within <- colSums(samples * (samples - 1) * errors^2, na.rm = TRUE)
  between <- colSums(samples * sweep(means, 2, mean)^2)
  data.frame(mean = mean, stderr = sqrt((within + between) / (total * (total - 1))))
}

read_result <- function(paths) {
  if (length(paths) == 0) refuse("name at least one result file")
  files <- lapply(normalizePath(paths, mustWork = FALSE), read_one)
  if (length(unique(lapply(files, function(file) names(file$lines)))) > 1) {
    refuse("these are different kinds of experiment")
  }
  gather <- function(name) do.call(rbind, lapply(files, `[[`, name))
  parts <- gather("parts")
  repeated <- parts[duplicated(parts[c("sampler", "seed", "group")]), ]
  if (nrow(repeated) > 0) {
    refuse(repeated$path[1], " repeats ", repeated$group[1], " with seed ", repeated$seed[1],
           ", so its samples would count twice")
  }

  lines <- gather("lines")
  labels <- setdiff(names(lines), c(value_columns, "path"))
  labels <- labels[order(match(sapply(parts[labels], typeof), c("character", "integer", "double")))]
  pooled <- lapply(split(lines, do.call(paste, lines[c(labels, "observable")])), function(same) {
    data.frame(same[1, c(labels, "observable")], samples = sum(same$samples),
               pool(same$samples, same$mean, same$stderr), exact = same$exact[1])
  })
  summary <- do.call(rbind, c(list(lines[0, c(labels, value_columns)]), pooled))
  summary <- summary[do.call(order, summary[labels]), ]
  rownames(summary) <- NULL
  result <- list(summary = summary, files = gather("file"), parts = parts, lines = lines)
  structure(result, class = "animals_result")
}

select <- function(table, values) {
  for (name in names(values)) table <- table[table[[name]] == values[[name]], , drop = FALSE]
  table
}

# Calls read(member, part) for each file that has this member of the one ensemble chosen.
read_members <- function(result, name, labels, read) {
  parts <- select(result$parts, labels)
  if (length(unique(parts$group)) != 1) {
    refuse("choose one ensemble, as in size = 1024, from: ",
           toString(unique(result$parts$group), 200))
  }
  found <- lapply(seq_len(nrow(parts)), function(i) {
    with_file(parts$path[i], function(file) {
      group <- file[[parts$group[i]]]
      if (group$path_valid(name)) read(group[[name]], parts[i, ])
    })
  })
  Filter(Negate(is.null), found)
}

require_members <- function(result, name, labels, read) {
  found <- read_members(result, name, labels, read)
  if (length(found) == 0) refuse("this ensemble has no '", name, "' with what was asked")
  found
}

read_rows <- function(result, ..., observables = NULL, first = 0, count = Inf) {
  tables <- require_members(result, "samples", list(...), function(group, part) {
    wanted <- if (is.null(observables)) names(group) else observables
    if (!all(wanted %in% names(group)) || first >= part$samples) {
      return(NULL)
    }
    index <- seq(first, length.out = min(count, part$samples - first))
    columns <- sapply(wanted, function(name) group[[name]][index + 1], simplify = FALSE)
    data.frame(seed = part$seed, index = index, columns)
  })
  do.call(rbind, tables)
}

read_histogram <- function(result, observable, ...) {
  name <- paste0("histograms/", observable)
  bins <- do.call(rbind, require_members(result, name, list(...), function(group, part) {
    data.frame(read_table(group), width = hdf5r::h5attr(group, "bin_width"))
  }))
  width <- max(bins$width)
  bins$value <- bins$value %/% width * width
  values <- sort(unique(bins$value))
  counts <- rowsum(bins$count, match(bins$value, values))
  data.frame(value = values, count = c(counts), width = width)
}

read_profile <- function(result, name, ...) {
  tables <- require_members(result, paste0("profiles/", name), list(...), function(group, part) {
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

# The count, means and covariance of the samples that have all these observables, or NULL.
read_moments <- function(result, observables, labels) {
  parts <- read_members(result, "covariance", labels, function(dataset, part) {
    names <- hdf5r::h5attr(dataset, "names")
    if (!all(observables %in% names)) {
      return(NULL)
    }
    covariance <- matrix(dataset$read(), length(names), dimnames = list(names, names))
    lines <- select(result$lines, c(labels, path = part$path))
    covariance[is.na(covariance)] <- 0 # from a single sample
    list(count = part$samples, mean = lines$mean[match(observables, lines$observable)],
         scatter = (part$samples - 1) * covariance[observables, observables])
  })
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
  if (is.null(observables)) observables <- unique(select(result$summary, list(...))$observable)
  moments <- read_moments(result, observables, list(...))
  if (is.null(moments)) refuse("no file measures all of: ", toString(observables))
  moments$covariance
}
