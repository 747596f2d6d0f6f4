title: SCIP
linopy: scip
driver: scip
module: pyscipopt
install: pip install pyscipopt
warm_start: true
names:
  time_limit: limits/time
  gap: limits/gap
  seed: randomization/randomseedshift
defaults:
  display/verblevel: 0
# When it counts solutions it rejects each one, and ends "infeasible".
refused: [constraints/countsols/active]
