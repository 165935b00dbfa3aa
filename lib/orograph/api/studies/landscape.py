from orograph.methods.landscape.study.run import landscape as landscape
