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
  on.exit(file$close_all())
  check_heap(path)
  read(file)
}

read_table <- function(group) {
  read_column <- function(name) if (group[[name]]$dims > 0) group[[name]]$read() else logical()
  list2DF(sapply(names(group), read_column, simplify = FALSE))
}

# It changes with the samples, and not when a file is copied, or a user adds to it.
identity_of <- function(file) {
  means <- file[["summary/mean"]]
  list(hdf5r::h5attr(file, "config"), if (means$dims > 0) means$read())
}

# For a loop over ensembles. Opening a file reads all its means, so doing that for each ensemble
# would take a time that grows as their number squared.
with_files_kept <- function(result) replace(result, "kept", list(new.env()))

close_kept <- function(result) eapply(result$kept, function(file) file$close_all())

# Calls read(group) on the ensemble of one row of `result$parts`.
with_part <- function(result, part, read) {
  changed <- function() refuse(part$path, " has since been extended or replaced; read it again")
  file <- result$kept[[part$path]]
  if (is.null(file)) {
    file <- open_result(part$path)
    if (is.environment(result$kept) && length(result$kept) < most_kept_files) {
      assign(part$path, file, result$kept)
    } else {
      on.exit(file$close_all())
    }
    check_heap(part$path)
    if (!identical(identity_of(file), result$identities[[part$path]])) changed()
  }
  if (!file$path_valid(part$group)) changed()
  group <- file[[part$group]]
  if (hdf5r::h5attr(group, "samples") != part$samples) changed()
  read(group)
}

# An ensemble's path has a part for each label. Users may have added anything beside them.
ensembles_in <- function(group, labels, kind, path = character()) {
  if (length(path) < length(labels)) {
    members <- group$ls()
    is_group <- members$link.type == "H5L_TYPE_HARD" & members$obj_type == "H5I_GROUP"
    found <- lapply(members$name[which(is_group)], function(name) {
      ensembles_in(group[[name]], labels, kind, c(path, name))
    })
    return(do.call(c, found))
  }
  if (!all(sapply(c(labels, "samples"), group$attr_exists))) {
    return(NULL)
  }
  own <- list2DF(sapply(labels, hdf5r::h5attr, x = group, simplify = FALSE))
  part <- data.frame(group = paste0("/", path, collapse = ""),
                     samples = hdf5r::h5attr(group, "samples"))
  part$profiles <- list(if (group$exists("profiles")) names(group[["profiles"]]))
  stored <- findings_in(group, kind)
  part$warnings <- list(stored$text)
  part$codes <- list(stored$code)
  if (own[[1]] == path[1]) list(list(labels = own, part = part))
}

# A user may have added a group of this name to a file that has no plug-ins.
plugins_in <- function(file) {
  if (!all(sapply(paste0("plugins/", plugin_columns), file$path_valid))) {
    return(list2DF(sapply(plugin_columns, function(name) character(), simplify = FALSE)))
  }
  table <- read_table(file[["plugins"]])
  table[union(plugin_columns, names(table))]
}

gathered <- function(items, name) stacked(lapply(items, `[[`, name))

# As rbind, but in linear time, and with NA in the columns that a table lacks.
stacked <- function(tables) {
  tables <- unname(Filter(Negate(is.null), tables))
  if (length(tables) == 0) {
    return(NULL)
  }
  column_of <- function(name) {
    do.call(c, lapply(tables, function(table) {
      if (name %in% names(table)) unname(table[[name]]) else rep(NA, nrow(table))
    }))
  }
  list2DF(sapply(unique(unlist(lapply(tables, names))), column_of, simplify = FALSE))
}

# Of the root, or NULL.
attribute_of <- function(file, name) {
  is_there <- file$attr_exists(name) && file$attr_open(name)$get_storage_size() > 0
  if (is_there) hdf5r::h5attr(file, name)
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
    if (is.null(labels)) labels <- guessed_labels(file[["summary"]])
    label_keys <- attribute_of(file, "label_keys")
    if (is.null(label_keys)) label_keys <- released_label_keys
    found <- ensembles_in(file, labels, about$kind)
    ensembles <- gathered(found, "labels")
    parts <- data.frame(gathered(found, "part"), as.list(about[c("path", "seed", "sampler")]))
    summary <- read_table(file[["summary"]])
    owners <- match(keys_of(summary[labels]), keys_of(ensembles))
    if (anyNA(owners)) refuse(path, " is not a readable result: its summary fits no ensemble")
    lines <- cbind(summary[value_columns], parts[owners, c("path", "group", "seed", "sampler")])
    parts$scalars <- unname(split(lines$observable, factor(lines$group, parts$group)))
    plugins <- plugins_in(file)
    plugins$result <- rep(path, nrow(plugins))
    list(file = about, lines = lines, parts = parts, labels = labels, ensembles = ensembles,
         label_keys = label_keys, plugins = plugins, identity = identity_of(file))
  })
}
