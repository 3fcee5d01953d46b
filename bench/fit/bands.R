# The 90% band of the 100-year level by extRemes' bootstrap, on a few sets of 50 maxima: bands.R POINTS
suppressMessages(library(extRemes))
set.seed(0)
points <- as.integer(commandArgs(TRUE)[1])
spent <- system.time(for (point in seq_len(points)) {
  x <- revd(50, 100, 20, 0.1)
  ci(fevd(x), alpha = 0.1, return.period = 100, method = "boot", R = 500)
})
cat(sprintf('{"cpuSeconds": %f}\n', spent[[1]] + spent[[2]]))
