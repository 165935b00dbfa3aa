"""What our tasks leave behind in a Python worker."""

import sys
import zipfile
from zipimport import zipimporter

from orograph.spark.python_tasks import _run_task


def test_a_task_leaves_no_zip_importer_and_archives_can_still_be_imported(tmp_path, monkeypatch):
    with zipfile.ZipFile(path := tmp_path / "code.zip", "w") as archive:
        archive.writestr("zipped_first.py", "VALUE = 1")
        archive.writestr("zipped_second.py", "VALUE = 2")
    monkeypatch.syspath_prepend(path)

    def work(batches):
        yield __import__("zipped_first").VALUE
        assert isinstance(sys.path_importer_cache[str(path)], zipimporter)
        yield from batches

    assert list(_run_task(work, [5])) == [1, 5]
    assert str(path) not in sys.path_importer_cache
    assert __import__("zipped_second").VALUE == 2
