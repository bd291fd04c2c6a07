"""International designators."""

import re


def designator(written: str | None) -> str:
    """In one form: the same for 1998-067A, 1998-067-A and 98067A."""
    bare = re.sub(r"[\s-]", "", written or "").upper()
    if not re.fullmatch(r"\d{5}[A-Z]{1,3}", bare):
        return bare
    century = "19" if bare >= "57" else "20"
    return century + bare
