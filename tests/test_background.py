from ccconsole.background import BackgroundLoop


class FailsOnce(BackgroundLoop):
    retry_s = 0.0

    def __init__(self):
        super().__init__("test")
        self.seen = []

    def turn(self):
        if not self.seen:
            raise KeyError("planted")
        self.seen.append("turn")
        self.stopping.set()
        return 3600.0

    def report(self, problem):
        self.seen.append(problem)

    def close(self):
        self.seen.append("close")


def test_an_error_ends_only_its_turn_and_is_reported_and_logged(caplog):
    loop = FailsOnce()
    loop.run()
    assert "KeyError: 'planted'" in loop.seen[0]
    assert loop.seen[1:] == ["turn", "close"]
    assert "in turn" in caplog.text
