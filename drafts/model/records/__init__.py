"""The keys of the JSON records, as types. A key that the files of an earlier release lack is not required."""
