# What the files of earlier releases do not say about themselves. The constants here are those of
# the releases, and stay as they are whatever today's programs use.

# The keys that only chose ensembles, up to version 1.1.
released_label_keys <- c("lattice", "source", "sizes", "side", "activities")
released_weighted_states <- 4096L

# Up to version 1.2, only the stored config shows what a file holds.
guessed_contents <- function(config) {
  setting <- function(...) setting_in(config, ...)
  is_built_in <- setting("experiment") %in% c("animals", "pyramids", "gas")
  moves <- as.double(setting("moves", 1))
  keeps_states <- nzchar(setting("weight")) && moves > 1 && setting("record") == "samples"
  data.frame(kind = if (is_built_in) setting("experiment") else "custom",
             weight = setting("weight"), chain_means = moves > 1,
             states = if (keeps_states) as.integer(min(moves, released_weighted_states)) else 0L)
}

# A row for each file. A result that a release saved with saveRDS has only their configs.
contents_of <- function(result) {
  files <- result$files
  if (is.null(files$kind)) stacked(lapply(files$config, guessed_contents)) else files
}

# Versions up to 1.1 do not list them. Names come first in a path, then whole numbers, then reals.
guessed_labels <- function(summary) {
  labels <- setdiff(names(summary), value_columns)
  classes <- sapply(labels, function(name) as.character(summary[[name]]$get_type()$get_class()))
  labels[order(match(classes, c("H5T_STRING", "H5T_INTEGER", "H5T_FLOAT")))]
}

# Version 1.1 stored no codes. This is the only place that goes by a warning's words.
guessed_code <- function(text) {
  phrases <- c("not-equilibrated" = "have not equilibrated",
               "drift-unchecked" = "did not check them for drift",
               "far-from-exact" = "from its exact value",
               "precision-not-reached" = "reached a precision of")
  c(names(phrases)[vapply(phrases, grepl, TRUE, text, fixed = TRUE)], "other")[1]
}

# For an ensemble that stores no warnings.
unstored_warnings <- function(group, file, kind) {
  is_unchecked <- kind == "gas" && !file$exists(paste0(group, "/stages"))
  text <- "version 1.0 made these samples, and did not check them for drift"
  findings("drift-unchecked", if (is_unchecked) text)
}
