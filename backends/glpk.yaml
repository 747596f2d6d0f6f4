title: GLPK
linopy: glpk
driver: glpk
command: glpsol
install: apt install glpk-utils, or brew install glpk
names:
  time_limit: tmlim
  gap: mipgap
refused: [nomip, max, objbnd, minisat, interior, check]
