"""Scheduling the flights on given routes: the aircraft landing problem."""
