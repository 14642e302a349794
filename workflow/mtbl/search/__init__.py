"""The search for levels that a solver has missed; docs/method.md explains it."""
