"""The manual has all that the product has, and nothing that it lacks."""

import re

import pytest

from ccconsole.assessment.flags import FLAGS
from ccconsole.cli.main import COMMANDS, parser_for
from ccconsole.config import settings, toml
from ccconsole.tui import panes
from ccconsole.tui.actions import spell
from docs import keys
from tests.docs.pages import PAGES, ROOT, prose, rows, sections, spans, text

OPERATORS_PAGES = [page for page in PAGES if page != "docs/validation.md"]  # that one runs other programs
# A configuration with every table, and only what each requires. A key is tried in place of its table's mark.
EVERY_TABLE = """
#<>
[satellites.1]
#<satellites.ID>
[[satellites.1.blackouts]]
start = 2026-03-13
end = 2026-03-14
[[satellites.1.regular_burns]]
epoch = 2026-03-13
dv_m_s = 0.02
#<satellites.ID.regular_burns>
[satellites.2]
[objects.3]
[webhook]
url = "https://hooks.example.org"
#<webhook>
[webhooks.x]
url = "https://hooks.example.org"
#<webhooks.NAME>
[ping]
url = "https://monitor.example.org"
#<ping>
[providers.spacetrack]
user = "a"
#<providers.spacetrack>
[providers.tracss]
client_id = "a"
#<providers.tracss>
[providers.celestrak]
#<providers.celestrak>
[providers.imap]
url = "imaps://mail.example.org"
user = "a"
#<providers.imap>
[formations.x]
satellites = [1, 2]
#<formations.NAME>
[radars.x]
latitude_deg = 0
longitude_deg = 0
#<radars.NAME>
[stations.x]
latitude_deg = 0
longitude_deg = 0
#<stations.NAME>
[forces]
gravity_file = "field.gfc"
#<forces>
[mail]
server = "smtp.example.org"
from = "a@example.org"
to = "b@example.org"
user = "a"
#<mail>
"""


def anchor(heading):
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        name, _, place = link.partition("#")
        target = ((ROOT / page).parent / name).resolve() if name else ROOT / page
        assert target.exists(), link
        assert not place or place in [anchor(heading) for heading, _ in sections(target)], link


def test_the_readme_lists_every_page():
    listed = {re.search(r"\((.*)\)", row[0])[1] for row in rows(text("README.md"), "Page")}
    assert listed == {page for page in PAGES if page.startswith("docs/")}


def test_files_and_make_targets_that_are_named_exist():
    targets = re.findall(r"^([\w-]+):", text("Makefile"), re.MULTILINE)
    for page in PAGES:
        assert set(re.findall(r"(?:^|`)make ([\w-]+)", text(page), re.MULTILINE)) <= set(targets), page
        for path in re.findall(r"`((?:ccconsole|tests|benchmarks|\.ci)/[\w/.-]*)`", prose(page)):
            assert (ROOT / path).exists(), f"{page}: {path}"


def test_every_command_is_listed():
    listed = [spans(row[0])[0].split()[0] for row in rows(text("docs/commands.md"), "Command | Job")]
    assert sorted(listed) == sorted(COMMANDS)


def test_commands_and_options_that_are_named_exist():
    options = {name: set(parser_for(name)._option_string_actions) for name in COMMANDS}
    for page in OPERATORS_PAGES:
        for span in spans(prose(page)):
            named = set(re.findall(r"--[a-z][\w-]*", span))
            if called := re.match(r"ccconsole (?!screening$)([a-z]+)", span):  # "ccconsole screening" is a source
                assert called[1] in options and named <= options[called[1]], f"{page}: {span}"
            elif not span.startswith("pip "):
                assert named <= set().union(*options.values()), f"{page}: {span}"


def test_every_flag_is_listed_with_its_tag_and_advice():
    listed = [(code.strip("`"), tag, advice) for tag, code, _, advice in rows(text("docs/flags.md"), "Tag")]
    assert listed == [(code, kind.tag, kind.advice) for code, kind in FLAGS.items()]


def test_every_environment_variable_is_listed():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("ccconsole/**/*.py"))
    read = {
        *re.findall(r'environ(?:\.get\(|\[)"(\w+)"', source),
        *re.findall(r'_env: str = key\(\s*text,\s+"(\w+)"', source),
    }
    assert {name for row in rows(text("docs/commands.md"), "Variable") for name in spans(row[0])} == read


def test_the_page_of_keys_is_up_to_date():
    assert text("docs/keys.md") == keys.page(), "run `make pictures`"


def test_keys_that_other_pages_name_exist():
    known = {spell(key) for actions in keys.sections().values() for each in actions for key in each.keys}
    for page in OPERATORS_PAGES:
        named = {span for span in spans(prose(page)) if re.fullmatch("[A-Za-z?]", span)}
        assert named <= known, page
    for key, title, _ in rows(text("docs/first-shift.md"), "Key | Pane"):
        assert panes.TITLES[int(key.strip("`")) - 1] == title


def listed_settings():
    """Each table, key and default on the page. A default that is not a value is None."""
    for heading, body in sections("docs/configuration.md"):
        for table in [span.strip("[]") for span in spans(heading)] or [""]:
            for names, default, *_ in rows(body, "Key | Default"):
                yield from ((table, key, next(iter(spans(default)), None)) for key in spans(names))


def load(folder, written):
    (folder / "ccconsole.toml").write_text(written)
    return settings.load(folder / "ccconsole.toml")


def test_every_configuration_key_is_listed_once(tmp_path, monkeypatch):
    accepted, read = {}, toml.TomlTable.read

    def noting(table, readers):
        name = ".".join({"1": "ID", "2": "ID", "3": "ID", "x": "NAME"}.get(part, part) for part in table.name)
        keys = [key for key, reader in readers.items() if reader or name not in ("", "providers")]
        accepted.setdefault(name, keys)  # the first read has all
        return read(table, readers)

    monkeypatch.setattr(toml.TomlTable, "read", noting)
    load(tmp_path, EVERY_TABLE)
    listed = [(table, key) for table, key, _ in listed_settings()]
    shared = [("satellites.ID", key) for table, key in listed if table in ("objects.ID", "thresholds")]
    assert sorted(listed + shared) == sorted((table, key) for table, names in accepted.items() for key in names)


def test_each_listed_default_changes_nothing(tmp_path):
    untouched = load(tmp_path, EVERY_TABLE)
    for table, key, default in listed_settings():
        if default:
            mark, line = f"#<{table}>", f"{key} = {default}"
            written = EVERY_TABLE.replace(mark, line) if mark in EVERY_TABLE else f"{EVERY_TABLE}[{table}]\n{line}"
            assert load(tmp_path, written) == untouched, f"[{table}] {line}"


def test_the_template_has_no_key_that_the_page_lacks():
    template = settings.template()
    assert set(re.findall(r"\b([a-z]\w*) = ", template)) <= {key for _, key, _ in listed_settings()}


@pytest.mark.parametrize("path", sorted(ROOT.glob("docs/pictures/*.svg")), ids=lambda path: path.name)
def test_a_picture_fetches_nothing_and_shows_no_real_folder(path):
    picture = text(path).replace('xmlns="http://www.w3.org/2000/svg"', "")
    assert not re.search(r"https?:|url\(|href|@import|<script", picture)
    assert re.findall(r">([^<]*inbox)<", picture) == ["~/ops/inbox"]
