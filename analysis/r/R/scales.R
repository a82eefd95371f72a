# The scales that make the distributions at different sizes comparable.

scale_names <- c("mean", "standard", "size")

require_scale <- function(scale, result) {
  if (!is.null(scale)) require_one(scale = scale)
  require_known(scale, scale_names, "the scales")
  if (identical(scale, "size") && !is.numeric(result$ensembles[["size"]])) {
    refuse("scale = \"size\" needs a label 'size' that is a number")
  }
}

# It turns x into (x - origin) / unit.
scale_of <- function(name, mean, deviation, labels) {
  if (is.null(name)) name <- "none"
  list(name = name, origin = if (name == "standard") mean else 0,
       unit = switch(name, none = 1, mean = mean, standard = deviation, size = labels[["size"]]))
}

scaled <- function(values, scale) (values - scale$origin) / scale$unit

# How one sample with the standard score z changes a scaled value, times the unit: the factors of z
# and of z^2 - 1.
sensitivities <- function(value, scale, deviation) {
  -deviation * switch(scale$name,
                      mean = c(scaled(value, scale), 0),
                      standard = c(1, scaled(value, scale) / 2),
                      c(0, 0))
}
