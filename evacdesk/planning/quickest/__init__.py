"""The timetable planner, which shares doors, stairs and exits up to their capacity.

It is a heuristic for the quickest transshipment problem, with two restrictions: people wait only where they start, and
a group splits into only a few moves.

1. A minimum-cost flow gives first routes (`planning/assignment.py`), and `first_timetables` times them greedily.
2. `annealing` takes out a few moves at a time and puts them back, by routes from `route_trees`.
3. A linear program removes idle capacity (`planning/retiming.py`).

`search` repeats the last two until the lower bound is nearly met or the effort is spent, and then removes needless
splits and detours. Where places close, `closures` first saves as many people as it can.
"""
