"""Settings, URLs, background work and what every page shares."""
