"""An Airflow 3 DAG: each night, yesterday's follows in, and their leaders and movers out as tables.

Copy it to Airflow's folder of DAGs, and set the five values below, here or in the environment.
Spark is reached by the connection `spark_default`, and keeps its own spark-defaults.conf.
"""

import os
from datetime import UTC, date, datetime, time, timedelta

from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator
from airflow.providers.standard.operators.python import ShortCircuitOperator
from airflow.sdk import DAG, CronTriggerTimetable

# A table with a follower, an account and a column `day`, and the first day to read from it.
FOLLOWS = os.environ.get("OROGRAPH_FOLLOWS", "social.follows")
FIRST_DAY = date.fromisoformat(os.environ.get("OROGRAPH_FIRST_DAY", "2026-12-20"))
# The results are PREFIX_leaders and PREFIX_change_movers.
PREFIX = os.environ.get("OROGRAPH_PREFIX", "analytics.music")
# Each day's run is kept here, with its page, and the next day's is compared with it.
RUNS = os.environ.get("OROGRAPH_RUNS", "s3a://lake/peaks")
# A copy of orograph's jobs/ folder.
JOBS = os.environ.get("OROGRAPH_JOBS", "/opt/orograph/jobs")


def days_ago(days: int) -> str:
    """Return the template of a date. A run's own date is that of the day which has just begun."""
    started = "(dag_run.logical_date or dag_run.run_after)"  # One started by hand may have no date.
    return f"{{{{ ({started} - macros.timedelta(days={days})) | ds }}}}"


YESTERDAY, DAY_BEFORE = days_ago(1), days_ago(2)


def job(command: str, *arguments: str, prefix: str, tables: str) -> SparkSubmitOperator:
    """Return a task that replaces yesterday's partition, so that a retry leaves one copy."""
    out = ["--out-tables", prefix, "--tables", tables, "--partition", f"day={YESTERDAY}"]
    return SparkSubmitOperator(
        task_id=command,
        name=f"orograph-{command}",
        application=f"{JOBS}/{command}.py",
        application_args=[*arguments, *out, "--overwrite"],
    )


with DAG(
    "daily_leaders",
    schedule=CronTriggerTimetable("0 3 * * *", timezone="UTC"),
    start_date=datetime.combine(FIRST_DAY + timedelta(days=1), time(), UTC),
    catchup=True,
    max_active_runs=1,  # A day needs the run of the day before.
    default_args={"retries": 2},
):
    leaders = job(
        "peaks",
        f"table:{FOLLOWS}",
        f"--where=day = '{YESTERDAY}'",
        f"--out={RUNS}/{YESTERDAY}",
        prefix=PREFIX,
        tables="leaders",
    )
    after_first_day = ShortCircuitOperator(
        task_id="after_first_day",
        python_callable=lambda day: date.fromisoformat(day) > FIRST_DAY,
        op_args=[YESTERDAY],
    )
    movers = job(
        "compare",
        f"{RUNS}/{DAY_BEFORE}",
        f"{RUNS}/{YESTERDAY}",
        prefix=f"{PREFIX}_change",  # A prefix belongs to one command.
        tables="movers",
    )
    leaders >> after_first_day >> movers
