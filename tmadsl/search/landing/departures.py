"""Departures are the same in every question, where they follow the arrivals' flights and streams."""

from functools import cached_property

import numpy as np

from tmadsl.search.jit import Floats, ints
from tmadsl.search.landing.question import Approaches, Question, concatenated
from tmadsl.search.traffic import Traffic


class Departures:
    def __init__(self, traffic: Traffic, width: int) -> None:
        names = [runway.name for runway in traffic.problem.airspace.runways]
        self._traffic, self._width = traffic, width
        self.scenario = [number for number, _ in traffic.departures]
        self.wakes = [each.wake for _, each in traffic.departures]
        self.origins = [window.start for window in traffic.departure_windows]
        keys = [(number, names.index(each.runway)) for number, each in traffic.departures]
        self.streams = sorted(set(keys))  # a scenario and a runway
        self.stream = [len(traffic.streams) + self.streams.index(key) for key in keys]
        self._open_times = np.zeros((len(keys), width), np.bool_)
        for row, (number, each), origin in zip(
            self._open_times, traffic.departures, self.origins, strict=True
        ):
            row[[step - origin for step in traffic.scenarios[number].closed.open_take_offs(each)]] = True

    def added_to(self, question: Question) -> Question:
        if not self.streams:
            return question
        runway = np.array([runway for _, runway in self.streams], np.int32)
        at_once = ints(len(runway), question.approaches.least.shape[1])
        approaches = concatenated([question.approaches, Approaches(runway, 0 * runway - 1, at_once, at_once)])
        open_times = np.concatenate((question.open_times, self._open_times))
        return question._replace(open_times=open_times, approaches=approaches)

    @cached_property
    def deviations(self) -> Floats:
        """[departure, time from its origin]"""
        rows = [
            self._traffic.scenarios[number].deviations(each, origin, self._width)
            for (number, each), origin in zip(self._traffic.departures, self.origins, strict=True)
        ]
        return np.array(rows).reshape(len(rows), self._width)

    @cached_property
    def costs(self) -> Floats:
        """Likewise, what the deviation adds to the objective."""
        weights = [self._traffic.scenarios[number].deviation_weight for number in self.scenario]
        return np.asarray(self.deviations * np.array(weights)[:, None])
