"""What opens over the screen and takes the keys until it closes."""
