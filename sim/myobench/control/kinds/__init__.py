"""The kinds of controller, one a module."""
