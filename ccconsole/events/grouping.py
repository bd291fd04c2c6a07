"""Which messages of one pair of objects are one event. The result does not depend on the order of arrival."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

# TCAs within SAME_EVENT_S are one event. They are two if one source created both messages within SAME_RUN_S, and the
# TCAs are more than DISTINCT_TCA_S apart: one screening run does not report the same approach twice.
SAME_EVENT_S = 600.0
SAME_RUN_S = 600.0
DISTINCT_TCA_S = 60.0


class Sighting(NamedTuple):
    """What grouping needs of one message."""

    tca_s: float
    created_s: float
    source: str


def group(sightings: Sequence[Sighting]) -> list[tuple[float, float]]:
    """The first and last TCA of each event, in order. The ranges do not overlap."""
    tcas = sorted({sighting.tca_s for sighting in sightings})
    place = {tca: index for index, tca in enumerate(tcas)}
    gaps = [later - earlier for earlier, later in pairwise(tcas)]
    cut = [gap > SAME_EVENT_S for gap in gaps]
    for _, earlier, later in sorted(set(_conflicts(sightings))):
        between = range(place[earlier], place[later])
        if not any(cut[index] for index in between):
            cut[max(between, key=gaps.__getitem__)] = True
    starts = [0, *(index + 1 for index, is_cut in enumerate(cut) if is_cut), len(tcas)]
    return [(tcas[start], tcas[end - 1]) for start, end in pairwise(starts) if end > start]


def _conflicts(sightings: Sequence[Sighting]) -> Iterator[tuple[float, float, float]]:
    """For each message, the nearest later TCA that must be another event: the gap, and both TCAs."""
    by_source: defaultdict[str, list[Sighting]] = defaultdict(list)
    for sighting in sorted(sightings):
        by_source[sighting.source].append(sighting)
    for series in by_source.values():
        beyond = 0
        for first in series:
            while beyond < len(series) and series[beyond].tca_s - first.tca_s <= DISTINCT_TCA_S:
                beyond += 1
            for index in range(beyond, len(series)):
                second = series[index]
                if abs(second.created_s - first.created_s) <= SAME_RUN_S:
                    yield second.tca_s - first.tca_s, first.tca_s, second.tca_s
                    break
                if second.tca_s - first.tca_s > 6 * SAME_EVENT_S:
                    break
