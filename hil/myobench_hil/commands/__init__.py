"""Commands that this package adds to `myobench`. They import the rest only when run."""
