"""The lines of text around the table and the detail: the header, the toast and the footer."""
