"""One thin module a command, each with a `main`. They import the heavy parts inside it."""
