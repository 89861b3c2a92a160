"""What every other package shares: messages, protocols, settings, errors and seeds."""
