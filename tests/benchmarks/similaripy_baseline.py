"""Each account's ten most similar, by similaripy, with nothing written."""

import sys

import numpy as np
import pyarrow.parquet as pq
import similaripy
from scipy import sparse

follower, account = (column.to_numpy() for column in pq.read_table(sys.argv[1]).columns)
follows = sparse.csr_matrix((np.ones(len(account), np.float32), (account, follower)))
print(similaripy.jaccard(follows, k=11, verbose=False).nnz)  # Each finds itself too.
