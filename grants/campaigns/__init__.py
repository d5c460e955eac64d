"""Campaigns, their jury, supervisors and topics, and the audit log."""
