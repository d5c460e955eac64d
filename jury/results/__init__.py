"""The final matching: closing, exports and documents."""
