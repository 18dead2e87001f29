"""The output folder: writing to it safely, and what its folders keep."""
