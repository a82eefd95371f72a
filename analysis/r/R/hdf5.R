# A thin layer over hdf5r. Each of its objects takes about a millisecond to make, so these functions
# make as few as they can, and close them at once.

# Those that are made once, when they are first needed.
types <- new.env()

# Calls read(member) on a group or a dataset.
with_member <- function(parent, name, read) {
  member <- parent$open(name)
  on.exit(member$close())
  read(member)
}

# The whole of it, as a vector.
values_of <- function(dataset) {
  if (dataset$get_storage_size() > 0) dataset$read_low_level() else logical()
}

read_column <- function(name, group) with_member(group, name, values_of)

read_table <- function(group) list2DF(sapply(names(group), read_column, group, simplify = FALSE))

# Of the object at this path. NULL if it is absent or empty.
attribute_of <- function(object, name, path = ".") {
  if (!object$attr_exists_by_name(name, path)) {
    return(NULL)
  }
  attribute <- object$attr_open_by_name(name, path)
  on.exit(attribute$close())
  if (attribute$get_storage_size() > 0) attribute$read()
}

# The same, four times as fast, of an attribute that is one number.
number_in <- function(object, name, path) {
  if (is.null(types$double)) types$double <- hdf5r::h5types$H5T_NATIVE_DOUBLE
  attribute <- object$attr_open_by_name(name, path)
  on.exit(attribute$close())
  buffer <- double(attribute$get_storage_size()) # a place for each byte, whatever it holds
  attribute$read_low_level(buffer, types$double)
  buffer[1]
}

# The names in the group at this path, without links to other places. A dataset has none. hdf5r's
# own `ls` fails on a name that is not in ASCII.
names_in <- function(file, path) {
  with_member(file, path, function(group) {
    is_own <- function(name) as.character(group$link_info(name)$type) == "H5L_TYPE_HARD"
    if (inherits(group, "H5Group")) Filter(is_own, names(group))
  })
}

# Not by `close_all`, which would close a user's own handles to the same file too.
close_file <- function(file) {
  flags <- c(hdf5r::h5const$H5F_OBJ_ALL, hdf5r::h5const$H5F_OBJ_LOCAL)
  if (file$get_obj_count(sum(as.integer(flags))) > 1) gc() # which closes what is no longer used
  file$close()
}
