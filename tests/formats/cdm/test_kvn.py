from ccconsole.formats.read import read_bytes
from tests.samples import AMBER, RED, kvn


def test_a_message_that_lost_its_first_line_costs_its_neighbour_nothing():
    reading = read_bytes((kvn(RED) + kvn(AMBER).partition("\n")[2]).encode(), "two")
    assert reading.messages[0] == RED.message()
    assert len(reading.messages) + len(reading.rejections) == 2
    assert read_bytes(reading.messages[0].raw, "again").messages == reading.messages[:1]
