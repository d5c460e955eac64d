"""Spreadsheets in: upload, preview, save."""
