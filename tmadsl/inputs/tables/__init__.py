"""Rows of text under a header, from CSV, workbooks, JSON and Parquet, for fleets and tracks alike."""
