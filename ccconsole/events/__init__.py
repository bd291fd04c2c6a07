"""Messages grouped into events: sources, the journal, deadlines and the rows of the table."""
