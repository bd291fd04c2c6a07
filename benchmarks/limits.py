"""Time and peak memory of reading files past each limit, and of files four times apart in size below the limits.

Run from the project's root: python -m benchmarks.limits [WORD]. Only cases with WORD in their name are run.
Each file is written to a temporary folder and read by a fresh process. Exits 1 if a case misses its bound.
"""

import bz2
import gzip
import io
import json
import subprocess
import sys
import tarfile
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from ccconsole.formats.read import ALL_CONTENT, read_bytes, read_file
from tests.formats import orbit_samples, samples

MB = 2**20
REFUSAL_S = 2.0
REFUSAL_MB = 500
WORST_GROWTH = 8.0  # of time, for 4 times the input: 4 is linear and 16 quadratic
KVN = samples.KVN.encode()
XML = samples.to_xml(samples.MESSAGE).encode()
HEADER, ROW = samples.as_csv([samples.SUMMARY_ROW]).encode().splitlines(keepends=True)
OCM_HEAD = orbit_samples.ocm().encode()
STK_HEAD = b"stk.v.12.0\nBEGIN Ephemeris\nScenarioEpoch 12 Mar 2024 12:00:00.0\n"
STATE = orbit_samples.nasa().encode().splitlines(keepends=True)[0]


def zip_of_zeros(members: int, size_mb: int) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(members):
            with archive.open(f"{number}.cdm", "w") as member:
                for _ in range(size_mb):
                    member.write(bytes(MB))
    return data.getvalue()


def tar_of_zeros(members: int, size_mb: int, compress: Callable[[bytes], bytes]) -> bytes:
    """Compressed streams may be joined end to end, which saves compressing a gigabyte here."""
    header = tarfile.TarInfo("big.cdm")
    header.size = size_mb * MB
    return (compress(header.tobuf()) + compress(bytes(10 * MB)) * (size_mb // 10)) * members + compress(bytes(1024))


def nested(depth: int) -> bytes:
    return samples.as_zip({"inner": nested(depth - 1)}) if depth else KVN


def repeated(piece: bytes, before: bytes = b"", after: bytes = b"") -> Callable[[int], bytes]:
    return lambda size: before + piece * (size // len(piece)) + after


PAST_A_LIMIT: dict[str, Callable[[], bytes]] = {
    "file of 257 MB": lambda: bytes(257 * MB),
    "zip of 1.2 GB": lambda: zip_of_zeros(6, 200),
    "zips in a zip, 1.2 GB": lambda: samples.as_zip(dict.fromkeys("abcdef", zip_of_zeros(1, 200))),
    "gzip of 2 GB": lambda: gzip.compress(bytes(16 * MB)) * 128,
    "tar.gz, one member of 2 GB": lambda: tar_of_zeros(1, 2000, gzip.compress),
    "tar.gz, 6 members of 200 MB": lambda: tar_of_zeros(6, 200, gzip.compress),
    "bzip2 of 2 GB": lambda: bz2.compress(bytes(16 * MB)) * 128,
    "tar.bz2, 6 members of 200 MB": lambda: tar_of_zeros(6, 200, bz2.compress),
    "archives 4 deep": lambda: nested(4),
    "XML nested through 250 MB": lambda: repeated(b"<a>", b"<cdm>")(250 * MB),
    "JSON nested through 250 MB": lambda: repeated(b'{"a":')(250 * MB),
    "XML with a DTD, 250 MB": lambda: repeated(b'<!ENTITY a "&b;&b;">', b"<!DOCTYPE cdm [")(250 * MB),
    "XML tag of 100 MB": lambda: repeated(b"x", b'<cdm a="')(100 * MB),
    "KVN message of 100 MB of keys": lambda: repeated(b"A = 1\n", KVN)(100 * MB),
    "KVN, 100 MB of bare headers": lambda: repeated(b"CCSDS_CDM_VERS = 1.0\n")(100 * MB),
    "orbit: OCM, 100 MB of keys": lambda: repeated(b"A = 1\n", OCM_HEAD + b"USER_START\n")(100 * MB),
    "orbit: OCM, 100 MB of states": lambda: repeated(b"0 1 2 3 4 5 6\n", OCM_HEAD + b"TRAJ_START\n")(100 * MB),
    "orbit: OCM, 100 MB of blocks": lambda: repeated(b"TRAJ_START\nTRAJ_STOP\n", OCM_HEAD)(100 * MB),
    "orbit: OCM nested through 100 MB": lambda: repeated(b"<a>", b"<ocm>")(100 * MB),
    "orbit: STK, 100 MB of keywords": lambda: repeated(b"A 1\n", STK_HEAD)(100 * MB),
    "orbit: STK, 100 MB of states": lambda: repeated(b"0 1 2 3 4 5 6\n", STK_HEAD + b"EphemerisTimePosVel\n")(100 * MB),
}
BELOW_THE_LIMITS: dict[str, Callable[[int], bytes]] = {
    "KVN messages": repeated(KVN),
    "XML documents": repeated(XML),
    "JSON records": repeated(json.dumps(samples.flat_record(samples.MESSAGE)).encode() + b",\n", b"[", b"0]"),
    "CSV summaries": repeated(ROW, HEADER),
    "mbox": repeated(b"From ops Thu Mar 12 14:02:11 2026\n" + samples.as_mail(body=samples.KVN) + b"\n"),
    "prose": repeated(b"Service unavailable, try again later.\n"),
    "blank lines in a message": repeated(b"\n", KVN),
    "one long comment": repeated(b" HBR", KVN + b"COMMENT"),
    "one long number": repeated(b"1", KVN + b"WEIGHTED_RMS = ", b"x\n"),
    "open angle brackets in a page": repeated(b"<a ", b"<html>"),
    "open quotes in JSON": repeated(b'\\"', b'[{"'),
    "empty JSON arrays": repeated(b"[],", b"["),
    "empty XML elements": repeated(b"<a><b/></a>", b"<ndm>"),
    "near misses of a header": repeated(b'x_CDM_VERS = <cdm SAT_1_ID {" '),
    "notes under a table": repeated(b"note\n", HEADER + ROW),
    "orbit: OCM messages": repeated(orbit_samples.OCM.encode()),
    "orbit: OCM trajectories": repeated(orbit_samples.trajectory_block().encode(), OCM_HEAD),
    "orbit: STK tables": repeated(b"BEGIN A\n1\nEND A\n", STK_HEAD),
    "orbit: one state repeated": repeated(STATE),
    "orbit: one long state": repeated(b" 1", STATE * 2 + STATE[:-1]),
    "orbit: near misses of a state": repeated(STATE[:30] + b"\n"),
    "nested JSON records": repeated(json.dumps(samples.nested_record(samples.MESSAGE)).encode() + b",\n", b"[", b"0]"),
    "prose about a TCA": repeated(b"TCA radial miss 1 "),
}


def measure(data: bytes) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_bytes(data)
        command = [sys.executable, "-m", "benchmarks.limits", "--read", str(path)]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def read_and_report(path: Path) -> None:
    """Processor time, so that other work on the machine does not count. Peak memory is Linux's VmHWM."""
    start_s = time.process_time()
    _, reading = read_file(path, ALL_CONTENT)
    seconds = time.process_time() - start_s
    peak_mb = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    cause = reading.rejections[-1].cause if reading.rejections else ""
    print(json.dumps({"s": seconds, "mb": peak_mb, "messages": len(reading.messages), "cause": cause}))


def one_message_ms(data: bytes) -> float:
    def batch_s() -> float:
        start_s = time.process_time()
        for _ in range(100):
            read_bytes(data, "sample")
        return time.process_time() - start_s

    return min(batch_s() for _ in range(10)) * 10


def main(word: str = "") -> int:
    missed = False
    print(f"One message: KVN {one_message_ms(KVN):.2f} ms, XML {one_message_ms(XML):.2f} ms")
    for name, make in PAST_A_LIMIT.items():
        if word in name:
            result = measure(make())
            good = result["s"] <= REFUSAL_S and result["mb"] <= REFUSAL_MB and bool(result["cause"])
            missed |= not good
            print(
                f"{'ok  ' if good else 'MISS'} {name:<32}{result['s']:5.2f} s {result['mb']:4.0f} MB  {result['cause']}"
            )
    for name, grow in BELOW_THE_LIMITS.items():
        if word in name:
            small = measure(grow(2 * MB))
            large = measure(grow(8 * MB))
            good = large["s"] <= WORST_GROWTH * max(small["s"], 0.02)
            missed |= not good
            sizes = "; ".join(f"{each['s']:5.2f} s {each['mb']:4.0f} MB" for each in (small, large))
            print(f"{'ok  ' if good else 'MISS'} {name:<32}2 and 8 MB: {sizes}; {large['messages']} messages")
    return missed


if __name__ == "__main__":
    if sys.argv[1:2] == ["--read"]:
        read_and_report(Path(sys.argv[2]))
    else:
        sys.exit(main(*sys.argv[1:2]))
