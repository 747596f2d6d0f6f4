"""From one period's problem to whole plans: periods, presolve, crosscheck, explain and sweeps."""
