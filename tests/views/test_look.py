"""Themes, and text for terminals without UTF-8."""

import pytest
from rich.cells import cell_len

from ccconsole.errors import UsageError
from ccconsole.views import ascii_only, theme


def luminance(colour):
    linear = [
        ((part + 0.055) / 1.055) ** 2.4 if part > 0.04045 else part / 12.92
        for part in colour.get_truecolor().normalized
    ]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("name", ["dark", "light", "colour-blind"])
def test_text_has_the_contrast_that_wcag_asks(name, tmp_path):
    palette = theme.load(name, tmp_path)
    for role in set(theme.ROLES) - {"shade"}:
        style = palette.styles[role]
        pair = style.color or palette.frame["foreground"], style.bgcolor or palette.frame["background"]
        dark, light = sorted(map(luminance, pair))
        assert (light + 0.05) / (dark + 0.05) >= 4.5, role


def test_a_users_theme_changes_only_what_it_names_and_a_wrong_one_is_named(tmp_path):
    (tmp_path / "mine.toml").write_text('base = "light"\n[styles]\nred = "bold magenta"\n')
    mine, light = theme.load("mine", tmp_path), theme.load("light", tmp_path)
    assert [role for role in theme.ROLES if mine.styles[role] != light.styles[role]] == ["red"]
    (tmp_path / "mine.toml").write_text('[styles]\nred = "shiny"\n')
    with pytest.raises(UsageError, match=r"mine\.toml line 2: styles\.red"):
        theme.load("mine", tmp_path)


def test_ascii_keeps_every_character_as_wide_as_it_was():
    for character in [*map(chr, range(0x2500, 0x2600)), *map(chr, range(0x2800, 0x2900)), *"\u00e9\u661f\u0301\u2026"]:
        substitute = ascii_only.substitute(character)
        assert (substitute.isascii(), len(substitute)) == (True, cell_len(character))
    assert ascii_only.substitute("\u00c9") == "E"


@pytest.mark.parametrize(
    ("variables", "is_ascii"),
    [
        ({"LANG": "C"}, True),
        ({"LANG": "en_GB.utf8"}, False),
        ({"LANG": "C.UTF-8", "LC_ALL": "POSIX"}, True),
        ({}, False),
    ],
)
def test_the_locale_decides_on_ascii(monkeypatch, variables, is_ascii):
    for name in ("LANG", "LC_ALL", "LC_CTYPE"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert ascii_only.locale_is_ascii() is is_ascii
