"""A local web page that shows a session as it runs."""
