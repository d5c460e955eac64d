"""The REST API, on the same services as the pages."""
