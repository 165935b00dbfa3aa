"""Running kernels over ranges of nodes, on the driver's threads or as Spark tasks.

    with sharing(graph) as shared:
        for part in run_tasks(lambda first, last: kernel(shared.value, first, last), ranges): ...

Spark's form needs only DataFrames: no RDD and no broadcast variable.
"""
