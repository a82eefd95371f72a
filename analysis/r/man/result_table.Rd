\name{result_table}
\alias{result_table}
\alias{result_quantiles}
\alias{read_joint_histogram}
\title{Long tables over all ensembles}
\description{
  \code{result_table} gives one data frame for many ensembles, with a column for each label, as
  ggplot2 wants it. So does \code{result_quantiles}. It takes a whole number to fill the step around
  it, with a smooth density, so that quantiles change smoothly with the size.
  \code{read_joint_histogram} counts the pairs of values of two observables in the
  rows of one ensemble.
}
\usage{
result_table(result, kind, ..., observables = NULL, where = NULL)
result_quantiles(result, observable, probabilities, ..., scale = NULL, where = NULL)
read_joint_histogram(result, x, y, ..., bins = 50, scale = NULL, where = NULL)
}
\arguments{
  \item{result}{What \code{\link{read_result}} returned.}
  \item{kind}{\code{"summary"}, \code{"rows"}, \code{"histograms"}, \code{"profiles"},
    \code{"correlations"}, \code{"moments"}, \code{"chains"} or \code{"states"}.}
  \item{...}{Labels that choose ensembles, such as \code{size = c(64, 128)}.}
  \item{observables}{Their names. \code{NULL} means all. An ensemble that has none of them is left
    out.}
  \item{where}{The labels as a list, which works for a label of any name.}
  \item{observable}{The name of a scalar observable. A real one needs its rows.}
  \item{probabilities}{Each above 0 and below 1.}
  \item{scale}{\code{"mean"} for x / mean, \code{"standard"} for (x - mean) / standard deviation,
    \code{"size"} for x / n, or \code{NULL} for x itself.}
  \item{x, y}{The names of two scalar observables.}
  \item{bins}{The most bins along each. A bin of whole numbers holds a whole number of values.}
}
\value{
  A data frame. After the labels, the columns of each kind are:
  \describe{
    \item{summary}{observable, samples, mean, stderr, exact}
    \item{rows}{seed, index, and one for each scalar observable}
    \item{histograms}{observable, value, count, width, probability, stderr}
    \item{profiles}{observable, lower, upper, mean, stderr, density, density_stderr}
    \item{correlations}{first, second, samples, correlation, stderr. The error comes from the rows,
      and is NaN if fewer than 30 were kept, or fewer than both 10,000 and a quarter of the
      samples}
    \item{moments}{observable, statistic, samples, value, error. The statistics are the variance and
      those of \code{\link{moment_ratios}}. Of Markov chains, they are those of the stored states}
    \item{chains}{observable, variance of single states, tau, tau_error, effective_samples. tau is
      the integrated autocorrelation time in sweeps, and NaN if it is unknown}
    \item{states}{the index of a chain, the sweep after its burn-in, and one for each scalar
      observable. The seed comes first if there are several}
  }
  Quantiles have the columns probability, samples, value and error. The last two are NaN where fewer
  than 10 samples are expected beyond the quantile.
  A joint histogram has a row for each bin that is not empty: its lower edges, its sides in the
  columns that end in \code{_step}, and its count, probability and stderr. With a scale it has
  its density too.
}
\examples{
result <- read_result(system.file("extdata", "example.h5", package = "directedanimals"))
head(result_table(result, "histograms", size = c(8, 16)))
result_table(result, "correlations", size = 8)
result_quantiles(result, "height", c(0.25, 0.5), scale = "mean")
}
