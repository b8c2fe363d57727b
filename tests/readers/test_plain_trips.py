"""The quick reader of large TNTP trips agrees with the careful one, or leaves the file to it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tapkit
from tapkit.model.faults import InputFile
from tapkit.readers.tntp import trips
from tapkit.readers.tntp.header import checked_header
from tapkit.readers.tntp.plain_trips import plain_entries
from tapkit.tables.text import TextFile
from tests.small import T_TRIPS, write_t

GAPS = st.sampled_from([" ", ";", ";\n", "\t", "\n\n", " ~ origin 3: 4 : 5\n"])
AMOUNTS = st.from_regex(r"[0-9]{1,7}(\.[0-9]{0,8})?|\.[0-9]{1,15}", fullmatch=True)
ENTRIES = st.builds(
    "{}{}{}".format, st.integers(0, 10**14), st.sampled_from([":", " :\t"]), AMOUNTS
)
ORIGINS = st.from_regex(r"(Origin|ORIGIN)[ \t]{0,2}[0-9]{1,4}", fullmatch=True)
PLAIN = st.lists(st.tuples(ENTRIES | ENTRIES | ORIGINS, GAPS).map("".join)).map(
    lambda parts: "Origin 1\n" + "".join(parts)
)


def both(body):
    content = TextFile(
        InputFile("t", ""), f"<NUMBER OF ZONES> 2\n<END OF METADATA>\n{body}", "utf-8"
    )
    header = checked_header(content)
    quick = plain_entries(header.body, header.body_line)
    return quick, quick and trips._read_with_care(header)


@given(PLAIN)
def test_plain_files_are_read_alike(body):
    quick, careful = both(body)
    assert all(map(np.array_equal, quick, careful))


@settings(max_examples=300)
@given(PLAIN, st.integers(0, 60), st.integers(0, 3), st.text(":;.,~-+e09 \né_", max_size=3))
def test_damage_is_read_alike_or_left(body, at, lost, noise):
    quick, careful = both(body[:at] + noise + body[at + lost :])
    assert quick is None or all(map(np.array_equal, quick, careful))


@pytest.mark.parametrize("amount", ["0.1234567890123456", "3e2", "-1", "", "1.2.3"])
def test_what_it_cannot_read_exactly_is_left(amount):
    assert both(f"Origin 1\n2 : {amount};")[0] is None


def test_a_large_file_takes_the_quick_way(tmp_path, monkeypatch):
    monkeypatch.setattr(trips, "_WORTH_A_KERNEL", len(T_TRIPS) // 10)
    monkeypatch.delattr(trips, "_read_with_care")
    assert tapkit.read_problem(write_t(tmp_path)).demand.total == 300
