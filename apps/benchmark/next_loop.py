"""Prints the seconds of one call of `next`. Arguments: a plan file, and a stage's size and sum."""

import sys
import timeit

import multistage as ms

plan = ms.load_plan(sys.argv[1])
results = [(int(sys.argv[2]), float(sys.argv[3]))]
calls = 1000
times = timeit.repeat(lambda: plan.next(results=results, inference=False).action, number=calls)
print(min(times) / calls)
