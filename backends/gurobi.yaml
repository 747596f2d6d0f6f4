title: Gurobi
linopy: gurobi
driver: gurobi
module: gurobipy
install: pip install gurobipy (up to 2,000 rows and columns without a licence)
warm_start: true
names:
  time_limit: TimeLimit
  gap: MIPGap
  threads: Threads
  seed: Seed
defaults:
  MIPGapAbs: 0
refused: [Cutoff]
size_limit_error: Model too large
