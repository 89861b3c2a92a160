"""Scenarios, the session that runs them, and what is measured."""
