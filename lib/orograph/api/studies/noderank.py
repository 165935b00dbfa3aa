from orograph.methods.noderank.study.run import noderank as noderank
