"""Plain simulators, written as one would on a first try, to state speed against."""
