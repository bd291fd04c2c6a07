"""The records that `--json`, the Python API and the webhook give, in one module for each subject.

Each record is a TypedDict, with one function that builds it. The keys are a public contract: add to them, and never
change one. A new key also goes into the table of records in docs/json.md, which a test compares with these.
Times are ISO 8601 strings, levels are their words, and what is not known is None.
"""
