# What base R does with data frames, in forms that are quick enough for a loop over ensembles.

rows_at <- function(table, rows) list2DF(lapply(table, `[`, rows))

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
