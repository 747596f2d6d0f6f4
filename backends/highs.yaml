title: HiGHS
linopy: highs
driver: highs
module: highspy
install: pip install highspy
warm_start: true
names:
  time_limit: time_limit
  gap: mip_rel_gap
  threads: threads
  seed: random_seed
defaults:
  mip_abs_gap: 0
refused: [objective_bound, solve_relaxation]
