"""Tables of many files: which files count, what their folders say, and how Spark reads them."""
