"""Reading a source into a table whose columns have roles, such as follower and account.

Each subpackage imports only those before it: stores, formats, values, schema, inputs.
"""
