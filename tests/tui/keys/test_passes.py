"""The key for passes."""

from tests.samples import RED


def test_u_shows_the_passes_or_says_how_to_get_them(console, paths):
    user = console(red=RED).press("U").sees("No site is configured")
    paths.config.write_text("[stations.Polar]\nlatitude_deg = 78\nlongitude_deg = 15\n")
    user.until(lambda: user.workspace.config.stations).press("U").sees("passes before the uplink")
    assert "DEMO-1 over the stations" in user.words and "Polar" in user.words
