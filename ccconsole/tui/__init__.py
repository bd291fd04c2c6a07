"""The Textual console."""

import os

os.environ.setdefault("TEXTUAL_FPS", "240")  # Textual reads it on import. At 60, a key waits up to 17 ms for a frame.
