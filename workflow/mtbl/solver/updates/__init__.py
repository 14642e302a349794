"""The updates that plug into `mtbl.scheduler`: a file for each kind of method."""
