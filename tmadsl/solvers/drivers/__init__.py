"""One module per way of calling a solver. Each has `solve(job, outbox) -> Answer` and runs in the child.

`linopy` serves any solver that linopy knows. The others call their solver directly, because linopy
loses the plan or the bound of a stopped run, and misreports some stopped runs as infeasible.
"""
