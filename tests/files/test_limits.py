"""Oversized input is refused by a process with little memory and processor time."""

import subprocess
import sys
import zipfile

import pytest

pytest.importorskip("resource")

READER = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from altgraph import InputError
from altgraph.files import read_table
try:
    read_table(sys.argv[1], ["a", "b"])
except InputError as error:
    print(error)
"""


def huge(path):
    with path.open("wb") as file:
        file.truncate(2**33)


def packed(name):
    def write(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(name, bytes(130 * 2**20))

    return write


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (huge, "over the limit of 64 MB"),
        (packed("xl/sharedStrings.xml"), "unpacks to over"),
        (packed("table.csv"), "unpacks to over"),
        (lambda path: path.write_text("a,b\n" + "1,2\n" * 10**6), "over 200,000 rows"),
        (lambda path: path.write_text("a,b\n" + "\n" * 10**7 + "1,2"), "lines"),
        (lambda path: path.write_text("a,b" + ",c" * 10**7), "characters long"),
        (lambda path: path.write_text("a,b" + ",c" * 10**4 + "\n1,2"), "columns"),
        (lambda path: path.write_text('a,b\n"' + "1,2\n" * 10**6), "never closed"),
    ],
)
def test_refused_within_a_cap(tmp_path, write, cause):
    write(tmp_path / "big")
    command = [sys.executable, "-c", READER, tmp_path / "big"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    (tmp_path / "big").unlink()
    assert cause in done.stdout
