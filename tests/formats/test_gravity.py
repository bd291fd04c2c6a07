import gzip

import pytest

from ccconsole.formats.gravity import read_gravity
from ccconsole.formats.rejections import FormatError
from tests.formats.samples import as_tar, as_zip

TERMS = [(n, m, -4.8417e-4 if n + m == 2 else n * 1e-7, -m * 1e-8) for n in (2, 3, 4) for m in range(n + 1)]
EGM = "".join(f"{n:3} {m:3} {c:.6e} {s:.6e} 1.0e-10 1.0e-10\n" for n, m, c, s in TERMS)
ICGEM = (
    "A model\nproduct_type gravity_field\nmodelname TRIAL\nearth_gravity_constant 0.3986004418D+15\n"
    "radius 6378137.0\nmax_degree 4\nnorm fully_normalized\nkey L M C S\nend_of_head ====\ngfc 0 0 1.0 0.0\n"
    + "".join(f"gfc {n} {m} {c:.6e} {s:.6e}\n".replace("e", "D") for n, m, c, s in sorted(TERMS, key=lambda t: t[1]))
)
CHANGING = ICGEM.replace("gfc 3 0", "gfct 3 0").replace("gfc 4 0", "trnd 3 0 1e-11 0.0\ngfc 4 0")


@pytest.mark.parametrize("text", [EGM, ICGEM, CHANGING, "n m C S\n" + EGM.replace("\n", "\r\n").rstrip()])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_both_layouts_give_the_coefficients(text, encoding):
    field = read_gravity(text.encode(encoding))
    assert (field.degree, field.cosines[3, 0], field.sines[4, 3]) == (4, 3e-7, -3e-8)
    assert field.j2 == pytest.approx(1.0826e-3, rel=1e-4)
    assert read_gravity(text.encode(encoding), 3).cosines[3].tolist() == [3e-7] * 4


def test_an_icgem_file_brings_its_own_constants():
    field = read_gravity(ICGEM.encode())
    assert (field.name, field.mu_m3_s2, field.radius_m) == ("TRIAL", 3.986004418e14, 6378137)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("<html>Not found</html>", "no gravity field", None),
        (EGM.replace("-4.841700e-04", "-1.0826e-03"), "fully normalised", 1),
        (EGM.replace("  3   1 3.0", "  3   1 x.0"), "is not degree, order", 5),
        (EGM.replace("  3   1 3.000000e-07", "  3   1 3.0"), "too large", 5),
        (EGM.replace("  3   1", "  3   0"), "twice", 5),
        (EGM.replace("  3   1", "  3   7"), "no order 7", 5),
        (EGM[: EGM.index("  4   3")], "degree 4 order 3 is missing", None),
        (EGM[:-18], "too large|cut short", 12),
        (ICGEM.replace("max_degree 4", "max_degree 9"), "degree 5 order 0 is missing", None),
        (ICGEM.replace("6378137.0", "1738000"), "radius", 5),
        (ICGEM.replace("fully_n", "unn"), "fully normalised", 7),
    ],
)
def test_a_bad_field_is_refused_with_its_line(text, cause, line):
    with pytest.raises(FormatError, match=cause) as caught:
        read_gravity(text.encode())
    assert caught.value.line == line


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: as_zip({"notes.txt": "About the model", "trial.gfc": data}),
        lambda data: gzip.compress(as_tar({"a.zip": as_zip({"trial.gfc": data})})),
    ],
)
def test_a_packed_file_gives_the_same_field(pack):
    field = read_gravity(pack(ICGEM.encode()))
    assert (field.degree, field.cosines[3, 0], field.sines[4, 3]) == (4, 3e-7, -3e-8)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (as_zip({"a": EGM, "b": ICGEM}), "contains 2 gravity fields"),
        (as_zip({"a": "words"}), "contains 0 gravity fields"),
        (as_zip({"a": EGM.replace("  3   1", "  3   0")}), 'member "a" line 5: degree 3 order 0 is given twice'),
        (gzip.compress(EGM.encode())[:-20], "damaged or cut short"),
        (as_zip({"a": as_zip({"b": as_zip({"c": as_zip({"d": EGM})})})}), "more than 3 deep"),
    ],
    ids=range(5),
)
def test_an_archive_must_contain_one_whole_field(data, cause):
    with pytest.raises(FormatError, match=cause):
        read_gravity(data)
