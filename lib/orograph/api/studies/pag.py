from orograph.methods.pag.study.run import pag as pag
