"""A cache key changes when results can, and not with a comment."""

import ast
import shutil
from pathlib import Path

import pytest

import ccconsole
from ccconsole.workspace import cache_key
from tests.samples import deliver, message, open_workspace

INSTALLED = Path(ccconsole.__file__).parent
PLAIN = b"""\
LIMIT = 1e-4
def level(pc):
    name = "red # 1"
    return name if pc > LIMIT else TEXT
TEXT = '''a

# b'''
"""


def without_docstrings(source):
    tree = ast.parse(source)
    for node in ast.walk(tree):
        is_block = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef)
        if is_block and ast.get_docstring(node) is not None:
            del node.body[0]
    return tree


def constants(tree):
    return [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and isinstance(node.value, str)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"LIMIT = 1e-4", b'"""A module\'s "words"."""\n\nLIMIT = 1e-4'),
        (b"LIMIT = 1e-4", b"# It's new.\nLIMIT = 1e-4  # \"quoted"),
        (b"(pc):", b'(pc):  # why\n    """One.\n\n    # Two.\n    """\n'),
        (b"\ndef", b"\n\n\ndef"),
    ],
)
def test_comments_docstrings_and_blank_lines_are_not_code(old, new):
    assert cache_key.code_of(PLAIN.replace(old, new)) == cache_key.code_of(PLAIN)


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"1e-4", b"1e-5"), (b"# 1", b"# 2"), (b"# b", b"# c"), (b"a\n\n", b"a\n"), (b"    return", b"return")],
)
def test_numbers_strings_and_indentation_are_code(old, new):
    assert cache_key.code_of(PLAIN.replace(old, new)) != cache_key.code_of(PLAIN)


def test_the_keyed_code_loses_no_text_but_its_docstrings():
    """Against Python's own parser."""
    for path in INSTALLED.glob("events/*.py"):
        code = cache_key.code_of(path.read_bytes()).decode()
        words = [text for text in constants(without_docstrings(path.read_text())) if text.replace(" ", "").isalnum()]
        assert [text for text in words if text not in code] == [], path
        assert ast.get_docstring(ast.parse(path.read_text()))[:30] not in code, path


@pytest.mark.parametrize(
    ("file", "parts"),
    [
        ("probability/pc_2d.py", cache_key.ASSESSMENT_CODE),
        ("maneuvers/review.py", cache_key.ROW_CODE),
        ("workspace/burn_records.py", cache_key.ROW_CODE),
    ],
)
def test_the_fingerprint_follows_the_code_and_not_its_comments(tmp_path, file, parts):
    copy = shutil.copytree(INSTALLED, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    source = (copy / file).read_text()
    (copy / file).write_text(source + "# A remark.\n")
    assert cache_key.fingerprint(copy, parts) == cache_key.fingerprint(INSTALLED, parts)
    (copy / file).write_text(source + "LIMIT = 40.0\n")
    assert cache_key.fingerprint(copy, parts) != cache_key.fingerprint(INSTALLED, parts)


def test_a_comment_in_the_configuration_redoes_nothing(tmp_path):
    deliver(open_workspace(tmp_path, "[satellites.90001]\nmass_kg = 100"), message("red"))
    commented = open_workspace(tmp_path, "# Ours.\n\n[satellites.90001]\nmass_kg = 100  # wet")
    assert list(commented.reassess()) == []


def test_a_change_of_the_spacecraft_redoes_the_rows_and_keeps_the_assessments(tmp_path):
    before = deliver(open_workspace(tmp_path, "[satellites.90001]\ncommand_lead = '1h'"), message("red"))
    after = open_workspace(tmp_path, "[satellites.90001]\ncommand_lead = '2h'")
    assert list(after.reassess()) == [1]
    assert after.event_cache.assessment_key == before.event_cache.assessment_key
