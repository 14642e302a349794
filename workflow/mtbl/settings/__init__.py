"""The YAML that people write, read strictly: problem files and the config of the workflow."""
