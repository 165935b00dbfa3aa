from orograph.methods.communities.study.run import communities as communities
