"""Workbooks: the blank forms, the computed one and marked copies."""
