"""What comes of running a scenario: tables, plots, the report and the folder."""
