library(testthat)
library(multistage)

test_check("multistage")
