"""The final matching: closing, reasons, lists, exports and documents."""
