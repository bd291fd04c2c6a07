import json
from dataclasses import replace

from ccconsole.demo.conjunctions import Craft
from tests.maneuvers.cases import FAST, HOUR


def test_of_more_than_100_other_events_the_most_severe_are_judged(ops):
    def other(number, radial_m, horizontal_m):
        secondary = Craft(str(92000 + number), f"OTHER {number}")
        return replace(FAST, tca=FAST.tca + HOUR, secondary=secondary, radial_m=radial_m, horizontal_m=horizontal_m)

    # The green events are radially nearer than the red one, so only the level puts that one first.
    green = [other(number, 1.0 + number / 10, 30000.0) for number in range(102)]
    ops.drop(FAST.message(), *(one.message() for one in green), other(500, 25.0, 0.0).message())
    _, out, remarks = ops.run("maneuver", "90001-91001", "--dv=1e-6", "--lead=2h", "--json")
    (burn,) = json.loads(out)
    judged = {int(event["id"].split("-")[1]) - 92000: event["level"] for event in burn["other_events"]}
    assert judged.pop(500) == "red"
    assert judged == dict.fromkeys(range(98), "green")  # with the red one and the event itself, 100
    assert "Not judged: 4 more" in remarks
