# One result file: opening it, and making sure that it is still the one that was first read.

format_version <- 1
value_columns <- c("observable", "samples", "mean", "stderr", "exact")
plugin_columns <- c("name", "role", "language", "file", "digest", "source")
# Well within the usual limit on open files.
most_kept_files <- 100

# Results are never changed in place, and some cluster file systems have no locks. HDF5 may read
# this variable only when it starts, which is here unless the user has loaded hdf5r already.
open_without_lock <- function(path) {
  if (!nzchar(Sys.getenv("HDF5_USE_FILE_LOCKING"))) {
    Sys.setenv(HDF5_USE_FILE_LOCKING = "FALSE")
    on.exit(Sys.unsetenv("HDF5_USE_FILE_LOCKING"))
  }
  hdf5r::H5File$new(path, "r")
}

open_result <- function(path) {
  if (file.exists(paste0(path, ".checkpoint")) && !file.exists(path)) {
    refuse(path, " is not finished; 'animals snapshot' makes a result of the work so far")
  }
  if (!file.exists(path)) refuse(path, " does not exist")
  tryCatch(open_without_lock(path), error = function(failure) {
    if (grepl("already open for write", conditionMessage(failure))) {
      refuse(path, " is open for writing in another program, or was when that program died. ",
             "Close it there. If the program is gone, 'animals unlock' keeps the data")
    }
    if (grepl("unable to lock", conditionMessage(failure))) {
      refuse(path, " cannot be locked. If no program is writing to it, set the variable ",
             "HDF5_USE_FILE_LOCKING to FALSE, and start R again")
    }
    refuse(path, " is not a readable result: ", conditionMessage(failure))
  })
}

with_file <- function(path, read) {
  file <- open_result(path)
  on.exit(close_file(file))
  check_heap(path)
  read(file)
}

# A stored config has one key on each line.
setting_in <- function(config, key, default = "") {
  lines <- strsplit(config, "\n", fixed = TRUE)[[1]]
  line <- lines[startsWith(lines, paste0(key, ": "))]
  if (length(line) == 1) sub("^[^:]*: ", "", line) else default
}

# It changes with the samples, and not when a file is copied, or a user adds to it.
identity_of <- function(file) {
  means <- read_column("summary/mean", file)
  list(attribute_of(file, "config"), if (length(means) > 0) means)
}

# For a loop over ensembles. Opening a file reads all its means, so doing that for each ensemble
# would take a time that grows as their number squared.
with_files_kept <- function(result) replace(result, "kept", list(new.env()))

close_kept <- function(result) eapply(result$kept, close_file)

# Calls read(file) on the file of one row of `result$parts`.
with_file_of <- function(result, part, read) {
  changed <- function() refuse(part$path, " has since been extended or replaced; read it again")
  file <- result$kept[[part$path]]
  if (is.null(file)) {
    file <- open_result(part$path)
    if (is.environment(result$kept) && length(result$kept) < most_kept_files) {
      assign(part$path, file, result$kept)
    } else {
      on.exit(close_file(file))
    }
    check_heap(part$path)
    if (!identical(identity_of(file), result$identities[[part$path]])) changed()
  }
  if (!file$path_valid(part$group)) changed()
  if (number_in(file, "samples", part$group) != part$samples) changed()
  read(file)
}

# A row for each ensemble, with the parts of its path: there is one for each label.
paths_in <- function(file, labels) {
  paths <- list(character())
  for (label in labels) {
    paths <- do.call(c, lapply(paths, function(path) {
      lapply(names_in(file, group_at(path)), function(name) c(path, name))
    }))
  }
  # Users may have added anything beside the ensembles.
  is_labelled <- function(path) {
    all(vapply(c(labels, "samples"), file$attr_exists_by_name, TRUE, group_at(path)))
  }
  matrix(as.character(unlist(Filter(is_labelled, paths))), ncol = length(labels), byrow = TRUE)
}

group_at <- function(path) paste0("/", path, collapse = "")

# Their `groups`, and a table of their `labels`.
ensembles_in <- function(file, labels) {
  paths <- paths_in(file, labels)
  groups <- apply(paths, 1, group_at)
  # Paths that share a part share that label, so it is read from the first of them.
  columns <- Map(function(label, parts) {
    first <- !duplicated(parts)
    values <- lapply(groups[first], attribute_of, object = file, name = label)
    do.call(c, values)[match(parts, parts[first])]
  }, labels, split(paths, col(paths)))
  is_own <- columns[[1]] == paths[, 1]
  list(groups = groups[is_own], labels = rows_at(columns, is_own))
}

# A row of `result$parts` for each of the groups. `samples` is NA for one that has no scalars.
parts_in <- function(file, groups, samples, about) {
  for (i in which(is.na(samples))) samples[i] <- attribute_of(file, "samples", groups[i])
  parts <- data.frame(group = groups, samples = samples)
  parts$profiles <- lapply(paste0(groups, "/profiles"), function(path) {
    if (file$exists(path)) with_member(file, path, names)
  })
  stored <- lapply(groups, findings_in, file, about$kind)
  parts$warnings <- lapply(stored, `[[`, "text")
  parts$codes <- lapply(stored, `[[`, "code")
  data.frame(parts, as.list(about[c("path", "seed", "sampler")]))
}

# A user may have added a group of this name to a file that has no plug-ins.
plugins_in <- function(file) {
  if (!all(sapply(paste0("plugins/", plugin_columns), file$path_valid))) {
    return(list2DF(sapply(plugin_columns, function(name) character(), simplify = FALSE)))
  }
  table <- with_member(file, "plugins", read_table)
  table[union(plugin_columns, names(table))]
}

# A row of `result$files`: where its samples came from, and what they are.
describe <- function(file, path) {
  attribute <- function(name) attribute_of(file, name)
  version <- attribute("format_version")
  if (is.null(version)) refuse(path, " was not written by run_experiment")
  if (version > format_version) {
    refuse(path, " is in format ", version, ", which is newer than this package's")
  }
  partial <- identical(attribute("partial"), 1L)
  if (attribute("complete") != 1 && !partial) {
    refuse(path, " is only part of a job; use 'animals merge', or 'animals snapshot'")
  }
  origin <- Map(attribute, c("seed", "sampler", "config", "version", "commit"))
  contents <- if (file$attr_exists("kind")) {
    data.frame(kind = attribute("kind"), weight = attribute("weight"),
               chain_means = attribute("chain_means") == 1, states = attribute("states"))
  } else {
    guessed_contents(origin$config)
  }
  data.frame(path = path, origin, partial = partial, contents)
}

read_one <- function(path) {
  with_file(path, function(file) {
    about <- describe(file, path)
    labels <- attribute_of(file, "labels")
    if (is.null(labels)) labels <- with_member(file, "summary", guessed_labels)
    label_keys <- attribute_of(file, "label_keys")
    if (is.null(label_keys)) label_keys <- released_label_keys
    found <- ensembles_in(file, labels)
    ensembles <- found$labels
    summary <- with_member(file, "summary", read_table)
    owners <- match(keys_of(summary[labels]), keys_of(ensembles))
    if (anyNA(owners)) refuse(path, " is not a readable result: its summary fits no ensemble")
    samples <- summary$samples[match(seq_along(found$groups), owners)]
    parts <- parts_in(file, found$groups, samples, about)
    lines <- cbind(summary[value_columns], parts[owners, c("path", "group", "seed", "sampler")])
    parts$scalars <- unname(split(lines$observable, factor(lines$group, parts$group)))
    plugins <- plugins_in(file)
    plugins$result <- rep(path, nrow(plugins))
    list(file = about, lines = lines, parts = parts, labels = labels, ensembles = ensembles,
         label_keys = label_keys, plugins = plugins, identity = identity_of(file))
  })
}
