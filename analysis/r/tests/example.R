# The checks against fresh files and against Python are in the project's tests/analysis.
library(directedanimals)

path <- system.file("extdata", "example.h5", package = "directedanimals")
result <- read_result(path)
heights <- read_histogram(result, "height", size = 64)
line <- subset(result$summary, size == 64 & observable == "height")
stopifnot(all.equal(weighted.mean(heights$value, heights$count), line$mean))

width <- fit_result(result, "width")
stopifnot(abs(width$exponent - 1 / 2) < 4 * width$error)
stopifnot(grepl("count twice", tryCatch(read_result(c(path, path)), error = conditionMessage)))
