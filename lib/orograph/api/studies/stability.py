from orograph.methods.landscape.study.stability import stability as stability
