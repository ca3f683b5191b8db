"""The hash of a run's inputs changes with all that can change a result, and with nothing else."""

import pandas as pd
import pytest

import audit
from audit.jobs.provenance import provenance_of
from audit.verification.inputs import MeterRequest

PRINTOUTS = {"a.pdf": "one", "2024/b.pdf": "two"}


def hash_of(meters, config=None, **options):
    return provenance_of(MeterRequest(meters, **options), audit.load_settings(config)).inputs_hash


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_text(text)
    return folder


@pytest.mark.parametrize(
    ("files", "is_same"),
    [
        (PRINTOUTS, True),
        (PRINTOUTS | {".DS_Store": "", "~$a.xlsx": "", "Thumbs.db": ""}, True),
        (PRINTOUTS | {"2024/b.pdf": "changed"}, False),
        (PRINTOUTS | {"c.pdf": "three"}, False),
        ({"renamed.pdf": "one", "2024/b.pdf": "two"}, False),
    ],
)
def test_a_folder_counts_with_the_names_and_contents_of_its_files(tmp_path, files, is_same):
    first, second = written(tmp_path / "first", PRINTOUTS), written(tmp_path / "second", files)
    assert (hash_of(first) == hash_of(second)) == is_same


def test_a_file_counts_with_its_content_and_so_do_options_and_settings(tmp_path):
    written(tmp_path, {"a.csv": "one", "same.csv": "one", "other.csv": "two"})
    file = tmp_path / "a.csv"
    assert hash_of(tmp_path / "same.csv", {"report": {"auditor": "Me"}}) == hash_of(file)
    hashes = [
        hash_of(file),
        hash_of(tmp_path / "other.csv"),
        hash_of(file, meter_unit="Gcal"),
        hash_of(file, {"money": {"heat_price": 1.0}}),
        *(hash_of(pd.DataFrame({"heat": [heat]})) for heat in (1, 2)),
    ]
    assert len(set(hashes)) == len(hashes)
