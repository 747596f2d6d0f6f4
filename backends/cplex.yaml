title: CPLEX
linopy: cplex
driver: cplex
module: cplex
install: pip install cplex (up to 1,000 rows and columns without a licence)
warm_start: true
names:
  time_limit: timelimit
  gap: mip.tolerances.mipgap
  threads: threads
  seed: randomseed
defaults:
  mip.tolerances.absmipgap: 0
refused: [mip.tolerances.uppercutoff, mip.tolerances.objdifference, mip.tolerances.relobjdifference]
size_limit_error: "Error  1016"
