"""The GraphFrames jar. Only what builds a GraphFrame needs it, so it is loaded on demand."""

import os
import re
import zipfile
from pathlib import Path
from typing import TypeAlias

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from orograph.errors import InputError
from orograph.journal import stage
from orograph.spark import internals
from orograph.spark.session import is_ours, session
from orograph.version import version_of

Jars: TypeAlias = str | os.PathLike[str] | None  # Files with commas between them, or a folder.

_MAIN_CLASS = "org/graphframes/GraphFrame.class"
_GRAPHX_CLASS = "org/apache/spark/graphframes/graphx/Graph.class"


def coordinates(spark_version: str, artifact: str = "graphframes") -> str:
    """Return the Maven name of the jar that fits this Spark and the installed graphframes-py."""
    return f"io.graphframes:{artifact}-{_build(spark_version)}:{version_of('graphframes-py')}"


def load_jars(jars: Jars = None) -> None:
    """Make GraphFrames usable in a classic session.

    Jars that the user names go into any session. Only one that we started fetches them by itself.
    """
    spark = session()
    files = [] if jars is None else _jar_files(jars, spark.version)
    if _has_jar(spark):
        return
    if files:
        _add_files(spark, files)
    elif is_ours(spark):
        _fetch(spark)
    else:
        wanted = coordinates(spark.version)
        raise InputError(
            f"This Spark session has no GraphFrames jar. Start it with --packages {wanted}, or "
            f'with .config("spark.jars.packages", "{wanted}"). On a closed network, give the '
            "downloaded jars as --graphframes-jar."
        )


def require_plug_in(spark: SparkSession) -> None:
    """Stop the run if the Spark Connect server cannot run a tiny GraphFrames query."""
    from graphframes import GraphFrame

    vertices = spark.range(1)
    try:
        GraphFrame(vertices, vertices.selectExpr("id AS src", "id AS dst")).triplets.count()
    except PySparkException as error:
        raise InputError(
            "A GraphFrame needs GraphFrames' plug-in on the Spark Connect server, and this one did "
            f"not run it. Have {coordinates(spark.version, 'graphframes-connect')} added to the "
            "server, or use the result's tables or to_networkx()."
        ) from error


def _build(spark_version: str) -> str:
    """Return the suffix of the GraphFrames jars for this Spark, such as spark4_2.13.

    Spark 3 is built for two versions of Scala. Its sessions are classic, so the JVM can be asked.
    """
    return f"spark3_{_scala()}" if spark_version.startswith("3.") else "spark4_2.13"


def _scala() -> str:
    """Return the JVM's Scala version, such as 2.12."""
    return str(internals.jvm().scala.util.Properties.versionNumberString()).rpartition(".")[0]


def _both(spark_version: str) -> list[str]:
    """Return the Maven names of graphframes and of its companion graphframes-graphx."""
    return [coordinates(spark_version, name) for name in ("graphframes", "graphframes-graphx")]


def _fetch(spark: SparkSession) -> None:
    """Download both GraphFrames jars from Maven Central into the running session."""
    wanted = _both(spark.version)
    with stage("fetch GraphFrames"):
        try:
            for jar in wanted:  # Spark itself ships all that they depend on.
                spark.sql(f"ADD JAR 'ivy://{jar}?transitive=false'")
        except (Py4JJavaError, PySparkException) as error:
            raise InputError(
                f"Could not fetch {' and '.join(wanted)} from Maven Central. On a closed network, "
                "download both and give their folder as --graphframes-jar."
            ) from error


def _jar_files(jars: str | os.PathLike[str], spark_version: str) -> list[Path]:
    """Return the local files that `jars` names, or stop unless they hold both jars for this Spark.

    From a folder it takes only the jars whose names fit this Spark and graphframes-py.
    """
    remedy = f"Download {' and '.join(_both(spark_version))}, and give both files or their folder."
    pattern = f"*graphframes*{_build(spark_version)}-{version_of('graphframes-py')}.jar"
    files = []
    for name in os.fspath(jars).split(","):
        path = Path(name.strip()).expanduser().absolute()
        files += sorted(path.glob(pattern)) if path.is_dir() else [path]
    classes = set()
    for file in files:
        if _is_for_another_spark(file.name, spark_version):
            raise InputError(f"{file} is not built for Spark {spark_version}. {remedy}")
        try:
            with zipfile.ZipFile(file) as jar:
                classes.update(jar.namelist())
        except (OSError, zipfile.BadZipFile):
            raise InputError(f"{file} is not a jar that the driver can read. {remedy}") from None
    if not classes >= {_MAIN_CLASS, _GRAPHX_CLASS}:
        lacking = "graphframes-graphx" if _MAIN_CLASS in classes else "graphframes"
        raise InputError(f"{os.fspath(jars)} does not hold the {lacking} jar. {remedy}")
    return files


def _add_files(spark: SparkSession, files: list[Path]) -> None:
    """Load local jars into the running session, as ADD JAR does.

    ADD JAR itself loses a path with a blank in it.
    """
    jvm = internals.jvm()
    loader = internals.java_session(spark).sharedState().jarClassLoader()
    for file in files:
        internals.java_context(spark).addJar(file.as_uri())
        loader.addURL(jvm.java.net.URI(file.as_uri()).toURL())
    jvm.Thread.currentThread().setContextClassLoader(loader)


def _has_jar(spark: SparkSession) -> bool:
    """Return whether the session has GraphFrames. Stop if its jar is built for another Spark."""
    loader = internals.jvm().Thread.currentThread().getContextClassLoader()
    if (found := loader.getResource(_MAIN_CLASS)) is None:
        return False
    jar = found.getPath().partition("!")[0].rpartition("/")[2]
    if _is_for_another_spark(jar, spark.version):
        raise InputError(
            f"This session's {jar} is not built for Spark {spark.version}. Start it with "
            f"--packages {coordinates(spark.version)} in its place."
        )
    return True


def _is_for_another_spark(jar: str, spark_version: str) -> bool:
    """Return whether a jar's file name shows that it is for another Spark or Scala version."""
    built = re.search(r"spark(\d)(?:\.\d+)?(?:_|-s_)(2\.\d+)", jar)
    return built is not None and f"spark{built[1]}_{built[2]}" != _build(spark_version)
