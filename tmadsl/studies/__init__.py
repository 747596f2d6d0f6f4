"""From one period's problem to whole studies: periods, presolve, crosscheck, explain and sweeps."""
