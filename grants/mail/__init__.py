"""The outbox: a mail is a row, stored with the change that it tells of and sent afterwards."""
