from ccconsole.views.ascii_only import substitute


def test_the_shades_of_a_map_stay_distinct_without_colour():
    shades = "\u2588\u2593\u2592\u2591\u00b7"
    assert len({substitute(shade) for shade in shades}) == len(shades)
