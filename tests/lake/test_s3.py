"""Runs from and to an S3-compatible server on loopback, which has no renames and no locks."""

from pathlib import Path

import pytest

from tests.lake.servers import S3_CLIENT, SECRET, as_flags, s3_server, s3a_settings
from tests.packaging.building import must
from tests.processes import ROOT, activated
from tests.tables import assert_same_run

pytestmark = pytest.mark.slow


@pytest.fixture
def s3(monkeypatch):
    for name, value in S3_CLIENT.items():
        monkeypatch.setenv(name, value)
    with s3_server() as client:
        yield client


def test_a_lake_job(s3, every_run, tmp_path):
    for name in ("follows.csv", "labels.csv"):
        s3.put_object(
            Bucket="lake", Key=f"csv/{name}", Body=(every_run / "inputs" / name).read_bytes()
        )
    done = must(
        *("spark-submit", "--properties-file", ROOT / "conf/local.conf"),
        *as_flags(s3a_settings(s3)),
        *(Path(__file__).with_name("on_s3.py"), every_run / "inputs", tmp_path),
        env=activated(),
        cwd=tmp_path,
    )

    for name in ("folder", "catalogue", "text"):
        assert_same_run(tmp_path / name, every_run / "peaks")
    assert_same_run(tmp_path / "project", every_run / "project")
    keys = [found["Key"] for found in s3.list_objects_v2(Bucket="lake")["Contents"]]
    files = [key for key in keys if not key.endswith("/")]
    assert not [
        key for key in files if key.startswith("scratch/") or "/_staging" in key or "/_lock" in key
    ]
    assert any(key.startswith("export/") for key in files)
    saved = [
        s3.get_object(Bucket="lake", Key=f"run/{name}")["Body"].read().decode()
        for name in ("run.json", "report.html")
    ]
    assert not any(SECRET in text for text in (*saved, done.stdout, done.stderr))
