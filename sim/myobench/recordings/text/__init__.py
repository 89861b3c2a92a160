"""Tables of text, in whatever dialect they were saved."""
