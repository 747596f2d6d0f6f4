"""Runs a command, and then prints its seconds and peak megabytes on stderr.

A child's peak starts at its parent's size, so the parent must be as small as this.
"""

import os
import sys
import time

start = time.perf_counter()
silence = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
_, ending, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=silence), 0)
megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - start, megabytes, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(ending))
