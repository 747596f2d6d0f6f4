"""Studies of a real airport: a new project for it, and a plan beside what was flown."""
