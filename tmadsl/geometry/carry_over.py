from tmadsl.geometry.closed_times import ClosedTimes

CarryOver = ClosedTimes
