# The paper's engine: MASS::fitdistr for each family at each point, then Eq. 5.
#   Rscript peer.R FILE.npy RUNS POINTS TIMED FAMILIES
# The file is float32 by run. Only the fitting of TIMED evenly spaced points is timed.
args <- commandArgs(TRUE)
sizes <- as.integer(args[2:5])
runs <- sizes[1]
points <- sizes[2]
chosen <- round(seq(1, points, length.out = sizes[3]))

input <- file(args[1], "rb")
invisible(readBin(input, "raw", file.size(args[1]) - 4 * runs * points))
samples <- replicate(runs, readBin(input, "double", points, size = 4)[chosen])
close(input)

fitted <- function(x, name) unname(MASS::fitdistr(x, name)$estimate)
by_name <- function(name, cdf) function(x, q) do.call(cdf, c(list(q), fitted(x, name)))
families <- list(
  by_name("normal", pnorm),
  function(x, q) punif(q, min(x), max(x)),
  by_name("exponential", pexp),
  by_name("lognormal", plnorm),
  by_name("cauchy", pcauchy),
  by_name("gamma", pgamma),
  function(x, q) if (all(x == round(x))) pgeom(q, fitted(x, "geometric")) else NA,
  by_name("logistic", plogis),
  by_name("t", function(q, location, scale, df) pt((q - location) / scale, df)),
  by_name("weibull", pweibull)
)[seq_len(sizes[4])]

least_error <- function(x) {
  edges <- seq(min(x), max(x), length.out = 11)
  shares <- tabulate(findInterval(x, edges, all.inside = TRUE), 10) / length(x)
  error <- function(family) tryCatch(sum(abs(shares - diff(family(x, edges) + 0 * edges))), error = function(e) NA)
  min(vapply(families, error, 0), na.rm = TRUE)
}

invisible(loadNamespace("MASS"))
time <- system.time(errors <- suppressWarnings(apply(samples, 1, least_error)))
cat(sprintf('{"cpuSeconds": %f, "averageError": %f}\n', time[["user.self"]] + time[["sys.self"]], mean(errors)))
