"""The key for Monte Carlo."""

from tests.samples import RED


def test_monte_carlo_on_a_key_gives_an_interval_around_our_value(console, monkeypatch):
    monkeypatch.setattr("ccconsole.assessment.estimate._SAMPLING_S", 600.0)  # precision ends the sampling, not the time
    user = console(red=RED).press("7", "v", "M").sees("Monte Carlo for RED ROCK")
    (sampled,) = user.app.context.monte_carlo_results.values()
    low, high = sampled.pc_interval
    assert 0.95 * low < RED.message().pc_reported < 1.05 * high
    assert f"{low:.2e} to {high:.2e}" in user.press("7").words
