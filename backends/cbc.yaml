title: CBC
linopy: cbc
driver: cbc
command: cbc
install: apt install coinor-cbc, or brew install cbc
names:
  time_limit: seconds
  gap: ratioGap
  threads: threads
  seed: randomCbcSeed
defaults:
  timeMode: elapsed
  increment: 1.0e-7
  preprocess: "off"  # it calls some feasible models infeasible
# CBC may call a model infeasible when its own clock stops it, so `seconds` is ours to set.
refused: [cutoff, increment, seconds, preprocess, direction, maximize]
