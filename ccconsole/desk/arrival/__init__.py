"""From a file in the inbox to the store, and the thread that keeps a workspace up to date."""
