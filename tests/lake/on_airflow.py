"""`make test-airflow`: the DAG, run by Airflow against a local Spark with a Hive metastore.

AIRFLOW names the `airflow` command, which has an environment of its own.
"""

import json
import os
import re

from tests.packaging.building import must
from tests.processes import BIN, ROOT, activated

# Rock leads on both days, and jazz grows from 40 fans to 160. The third day must not be read.
FOLLOWS = """
CREATE DATABASE social;
CREATE DATABASE analytics;
CREATE TABLE social.follows USING parquet PARTITIONED BY (day) AS
SELECT id AS follower, account, day
FROM range(400), VALUES
  ('rock', 0, 200, '2026-12-20'), ('pop', 150, 250, '2026-12-20'), ('jazz', 240, 280, '2026-12-20'),
  ('rock', 0, 200, '2026-12-21'), ('pop', 150, 250, '2026-12-21'), ('jazz', 240, 400, '2026-12-21'),
  ('folk', 0, 400, '2026-12-22')
  AS spans(account, low, high, day)
WHERE low <= id AND id < high
"""


def test_two_days_and_the_manuals_queries(tmp_path):
    settings = {
        "spark.sql.catalogImplementation": "hive",
        "spark.sql.warehouse.dir": tmp_path / "warehouse",
        "spark.hadoop.javax.jdo.option.ConnectionURL": f"jdbc:derby:{tmp_path}/metastore;create=true",
        "spark.sql.shuffle.partitions": 2,
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
    }
    (tmp_path / "spark-defaults.conf").write_text(
        "".join(f"{name} {value}\n" for name, value in settings.items())
    )
    variables = activated() | {
        "SPARK_CONF_DIR": str(tmp_path),
        "AIRFLOW_HOME": str(tmp_path / "airflow"),
        "AIRFLOW__CORE__DAGS_FOLDER": str(ROOT / "jobs/dags"),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "AIRFLOW_CONN_SPARK_DEFAULT": json.dumps({"conn_type": "spark", "host": "local[2]"}),
        "OROGRAPH_RUNS": str(tmp_path / "runs"),
        "OROGRAPH_JOBS": str(ROOT / "jobs"),
    }

    def run(*command):
        return must(*command, env=variables, cwd=tmp_path).stdout

    run(BIN / "spark-sql", "-e", FOLLOWS)
    run(os.environ["AIRFLOW"], "db", "migrate")
    for morning in ("2026-12-21", "2026-12-22"):
        run(os.environ["AIRFLOW"], "dags", "test", "daily_leaders", f"{morning}T03:00:00+00:00")

    manual = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/jobs.md").read_text(), re.DOTALL)
    said = run(BIN / "spark-sql", "-S", "-e", "".join(manual))
    assert [line.split("\t") for line in said.splitlines() if line.startswith("2026-")] == [
        ["2026-12-20", "1", "rock", "200"],
        ["2026-12-21", "1", "rock", "200"],
        ["2026-12-21", "jazz", "rose", "40", "160"],
    ]
